package io.proxfit.model;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.io.DelegatingPositionOutputStream;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/** A Parquet file of one row, which Spark reads with its vector and matrix types. */
final class ParquetRow extends WriteSupport<List<ParquetRow.Field>> {
  /** The value is a Double, Integer, Boolean, int[], String[][], Vector or Matrix. */
  record Field(String name, Object value) {}

  private final List<Field> fields;
  private @Nullable RecordConsumer consumer;

  ParquetRow(List<Field> fields) {
    this.fields = fields;
  }

  void write(OutputStream out, Configuration configuration) throws IOException {
    try (ParquetWriter<List<Field>> writer =
        new Builder(new Sink(new CountingOutputStream(out)))
            .withConf(configuration)
            .withDictionaryEncoding(false)
            .build()) {
      writer.write(fields);
    }
  }

  @Override
  @SuppressWarnings("deprecation") // Newer Parquet has a second init, and falls back on this one.
  public WriteContext init(Configuration configuration) {
    StructType schema =
        new StructType(
            fields.stream()
                .map(field -> DataTypes.createStructField(field.name, typeOf(field.value), true))
                .toArray(StructField[]::new));
    return new WriteContext(
        MessageTypeParser.parseMessageType("message spark_schema {" + declare(schema) + "}"),
        Map.of("org.apache.spark.sql.parquet.row.metadata", schema.json()));
  }

  private static DataType typeOf(Object value) {
    return value instanceof Vector
        ? SQLDataTypes.VectorType()
        : value instanceof Matrix
            ? SQLDataTypes.MatrixType()
            : value instanceof String[][]
                ? DataTypes.createArrayType(
                    DataTypes.createArrayType(DataTypes.StringType, false), false)
                : value instanceof int[]
                    ? DataTypes.createArrayType(DataTypes.IntegerType, false)
                    : value instanceof Double
                        ? DataTypes.DoubleType
                        : value instanceof Integer ? DataTypes.IntegerType : DataTypes.BooleanType;
  }

  private static String declare(StructType struct) {
    return Arrays.stream(struct.fields())
        .map(field -> declare("optional", field.dataType(), field.name()))
        .collect(Collectors.joining());
  }

  private static String declare(String repetition, DataType type, String name) {
    if (type instanceof UserDefinedType<?> defined) {
      return repetition + " group " + name + " {" + declare((StructType) defined.sqlType()) + "}";
    }
    if (type instanceof ArrayType array) {
      return repetition
          + " group "
          + name
          + " (LIST) { repeated group list {"
          + declare("required", array.elementType(), "element")
          + "}}";
    }
    return repetition
        + switch (type.typeName()) {
          case "byte" -> " int32 " + name + " (INT_8);";
          case "integer" -> " int32 " + name + ";";
          case "string" -> " binary " + name + " (UTF8);";
          default -> " " + type.typeName() + " " + name + ";";
        };
  }

  @Override
  public void prepareForWrite(RecordConsumer recordConsumer) {
    consumer = recordConsumer;
  }

  @Override
  public void write(List<Field> row) {
    RecordConsumer out = requireNonNull(consumer);
    out.startMessage();
    for (int f = 0; f < row.size(); f++) {
      field(out, row.get(f).name, f, row.get(f).value);
    }
    out.endMessage();
  }

  private static void field(RecordConsumer out, String name, int index, @Nullable Object value) {
    if (value == null) {
      return;
    }
    out.startField(name, index);
    if (value instanceof Double number) {
      out.addDouble(number);
    } else if (value instanceof Integer number) {
      out.addInteger(number);
    } else if (value instanceof Boolean flag) {
      out.addBoolean(flag);
    } else {
      out.startGroup();
      group(out, value);
      out.endGroup();
    }
    out.endField(name, index);
  }

  private static void group(RecordConsumer out, Object value) {
    if (value instanceof double[] numbers) {
      list(out, numbers.length, e -> out.addDouble(numbers[e]));
    } else if (value instanceof int[] numbers) {
      list(out, numbers.length, e -> out.addInteger(numbers[e]));
    } else if (value instanceof String[][] lists) {
      list(
          out,
          lists.length,
          e -> {
            out.startGroup();
            group(out, lists[e]);
            out.endGroup();
          });
    } else if (value instanceof String[] texts) {
      list(out, texts.length, e -> out.addBinary(Binary.fromString(texts[e])));
    } else {
      String[] names = ((StructType) ((UserDefinedType<?>) typeOf(value)).sqlType()).fieldNames();
      @Nullable Object[] parts = parts(value);
      for (int f = 0; f < names.length; f++) {
        field(out, names[f], f, parts[f]);
      }
    }
  }

  /** The first part is 0 for sparse and 1 for dense. */
  private static @Nullable Object[] parts(Object value) {
    if (value instanceof SparseVector v) {
      return new Object[] {0, v.size(), v.indices(), v.values()};
    }
    if (value instanceof SparseMatrix m) {
      return new Object[] {
        0, m.numRows(), m.numCols(), m.colPtrs(), m.rowIndices(), m.values(), m.isTransposed()
      };
    }
    return value instanceof DenseMatrix m
        ? new @Nullable Object[] {
          1, m.numRows(), m.numCols(), null, null, m.values(), m.isTransposed()
        }
        : new @Nullable Object[] {1, null, null, ((Vector) value).toArray()};
  }

  private static void list(RecordConsumer out, int length, IntConsumer element) {
    if (length > 0) {
      out.startField("list", 0);
      for (int e = 0; e < length; e++) {
        out.startGroup();
        out.startField("element", 0);
        element.accept(e);
        out.endField("element", 0);
        out.endGroup();
      }
      out.endField("list", 0);
    }
  }

  private final class Builder extends ParquetWriter.Builder<List<Field>, Builder> {
    Builder(OutputFile file) {
      super(file);
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    protected WriteSupport<List<Field>> getWriteSupport(Configuration configuration) {
      return ParquetRow.this;
    }
  }

  private record Sink(CountingOutputStream out) implements OutputFile {
    @Override
    public PositionOutputStream create(long blockSize) {
      return new DelegatingPositionOutputStream(out) {
        @Override
        public long getPos() {
          return out.getByteCount();
        }
      };
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) {
      return create(blockSize);
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }
}
