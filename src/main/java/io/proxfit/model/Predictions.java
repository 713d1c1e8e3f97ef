package io.proxfit.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Iterators;
import io.proxfit.cluster.ExecutorCache;
import io.proxfit.cluster.Jobs;
import io.proxfit.data.csv.CsvText;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.RowFault;
import io.proxfit.loss.Link;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.storage.Destination;
import io.proxfit.storage.InputFile;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Writes a model's predictions, one row for each row of the input. */
public final class Predictions {
  private static final int CHUNK_ROWS = 4096;

  private final Scoring scoring;
  private final Columns columns;

  /** The columns that a model predicts. */
  private record Columns(
      RowLoss loss, LabelCoding coding, List<String> targets, List<String> extras)
      implements Serializable {
    List<String> names() {
      if (loss.isCoupled()) {
        return Stream.concat(
                Stream.of("prediction"),
                coding.classes().stream().map(name -> "probability_" + name))
            .toList();
      }
      if (loss.classifies()) {
        return List.of("prediction", loss.link() == Link.SIGN ? "margin" : "probability");
      }
      return targets.size() == 1
          ? List.of("prediction")
          : targets.stream().map(name -> "prediction_" + name).toList();
    }

    /** The class as text, if there is one, and then numbers. */
    List<@Nullable Object> of(ScoredRow row) {
      List<@Nullable Object> cells = new ArrayList<>(row.kept());
      if (row.margins().length == 0) {
        return cells;
      }
      if (!coding.classes().isEmpty()) {
        cells.add(coding.classes().get(row.predictedClass(loss)));
      }
      DoubleStream numbers =
          loss.isCoupled()
              ? Arrays.stream(row.logProbabilities(loss)).map(Math::exp)
              : IntStream.range(0, row.margins().length).mapToDouble(k -> row.mean(loss, k));
      numbers.forEach(cells::add);
      Arrays.stream(row.extras())
          .forEach(figure -> cells.add(Double.isNaN(figure) ? null : figure));
      return cells;
    }
  }

  public Predictions(Scoring scoring, StoredModel stored, Extras extras) {
    this.scoring = scoring;
    ModelCard card = stored.card();
    columns =
        new Columns(card.rowLoss(), card.labels(), card.encoding().labels(), extras.names(stored));
    requireApart(
        scoring.keptNames(), header().subList(scoring.keptNames().size(), header().size()));
  }

  /** The columns that a model predicts. */
  public static List<String> names(ModelCard card) {
    return new Columns(card.rowLoss(), card.labels(), card.encoding().labels(), List.of()).names();
  }

  /** Refuses a kept column that has the name of a predicted one. */
  public static void requireApart(List<String> kept, List<String> predicted) {
    for (String name : kept) {
      if (predicted.stream().anyMatch(name::equalsIgnoreCase)) {
        throw new InvalidInputException(
            "{keep} names %s, which is also a column of the predictions. Rename it, or leave it"
                + " out.",
            RowFault.quoted(name));
      }
    }
  }

  private List<String> header() {
    return Stream.of(scoring.keptNames(), columns.names(), columns.extras)
        .flatMap(List::stream)
        .toList();
  }

  /** Writes one CSV file in input order, through the driver, and returns the number of rows. */
  public long writeCsv(Destination destination) {
    Columns predicted = columns;
    int width = header().size();
    try (ExecutorCache<Chunk> chunks =
        ExecutorCache.onDisk(
            scoring.partitions().flatMap(rows -> chunks(rows, predicted, width)))) {
      long count = scoring.review(Jobs.collect("scoring", chunks.elements(), Predictions::notes));
      Iterator<Chunk> fetched = Jobs.fetch(chunks.elements());
      destination.writeText(
          out -> {
            out.write(CsvText.line(header()));
            long written = 0;
            while (fetched.hasNext()) {
              Chunk chunk = fetched.next();
              out.write(new String(chunk.text, UTF_8));
              written += chunk.rows;
            }
            requireAll(count, written);
          });
      return count;
    }
  }

  private void requireAll(long read, long written) {
    if (written != read) {
      throw RowNotes.changed(scoring.name(), read, written);
    }
  }

  /** Some lines of the output. A partition's last chunk has none, but its notes. */
  private record Chunk(byte[] text, int rows, @Nullable RowNotes notes) implements Serializable {}

  private static Iterator<Chunk> chunks(ScoredRows scored, Columns predicted, int width) {
    Iterator<ScoredRow> rows = scored.iterator();
    Iterator<Chunk> lines =
        Iterators.until(
            () -> {
              StringBuilder text = new StringBuilder();
              int count = 0;
              for (; count < CHUNK_ROWS && rows.hasNext(); count++) {
                text.append(CsvText.line(padded(predicted.of(rows.next()), width)));
              }
              return count == 0 ? null : new Chunk(text.toString().getBytes(UTF_8), count, null);
            });
    return Iterators.followedBy(lines, () -> List.of(new Chunk(new byte[0], 0, scored.notes)));
  }

  private static RowNotes notes(Iterator<Chunk> chunks) {
    RowNotes notes = null;
    while (chunks.hasNext()) {
      notes = chunks.next().notes;
    }
    return requireNonNull(notes);
  }

  private static List<@Nullable Object> padded(List<@Nullable Object> cells, int width) {
    return Arrays.asList(Arrays.copyOf(cells.toArray(), width));
  }

  /**
   * Has the executors write a folder of Parquet files, and returns the number of rows. Spark's
   * writer brings no answer back, so the rows are reviewed in a pass before it.
   */
  public long writeParquet(SparkSession spark, Destination destination) {
    long count = scoring.pass(Predictions::count).stream().mapToLong(Long::longValue).sum();
    Columns predicted = columns;
    List<String> header = header();
    int width = header.size();
    int texts = scoring.keptNames().size() + (predicted.coding.text() ? 1 : 0);
    StructType schema =
        new StructType(
            IntStream.range(0, width)
                .mapToObj(
                    c ->
                        DataTypes.createStructField(
                            header.get(c),
                            c < texts ? DataTypes.StringType : DataTypes.DoubleType,
                            true))
                .toArray(StructField[]::new));
    JavaRDD<Row> rows =
        scoring
            .rows()
            .map(
                row -> {
                  @Nullable Object[] cells = padded(predicted.of(row), width).toArray();
                  if (cells[texts] instanceof String numericClass) {
                    cells[texts] = Decimals.parse(numericClass);
                  }
                  return RowFactory.create(cells);
                });
    destination.writeFolder(
        folder -> {
          spark.createDataFrame(rows, schema).write().parquet(folder.toString());
          requireAll(count, spark.read().schema(schema).parquet(InputFile.literal(folder)).count());
        });
    return count;
  }

  private static long count(Iterator<ScoredRow> rows) {
    long count = 0;
    for (; rows.hasNext(); rows.next()) {
      count++;
    }
    return count;
  }
}
