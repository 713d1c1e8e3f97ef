package io.proxfit.bench;

import java.util.Arrays;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.FeatureHasher;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.feature.IDF;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** Generated and public tables as Spark's own transformers encode them, by the cases' names. */
record PipelineData(Bench bench, long seed) {
  /** The columns label and features. */
  Dataset<Row> named(String name) {
    Shapes shapes = new Shapes(bench.spark(), seed);
    return switch (name) {
      case "300,000 hashed ads" -> hashed(shapes.ads(300_000, true), 18);
      case "80,000 one-hot ads" -> oneHot(shapes.ads(80_000, true));
      case "40,000 hashed costs" -> hashed(shapes.ads(40_000, false), 13);
      case "120,000 one-hot costs" -> oneHot(shapes.ads(120_000, false));
      case "100,000 documents" -> tfIdf(shapes.documents(100_000, 2), 18);
      case "documents of 40 classes" -> tfIdf(shapes.documents(30_000, 40), 12);
      case "768 embeddings" -> shapes.embeddings(12_000, 768, 2);
      case "256 embeddings of 30 classes" -> shapes.embeddings(12_000, 256, 30);
      case "23 numbers of 120 classes" -> shapes.embeddings(10_000, 23, 120);
      case "genotypes" -> shapes.genotypes(6000, 5000);
      case "imdb-words as TF-IDF" -> tfIdf(words("imdb-words.train.svm"), 18);
      case "news20 as TF-IDF" -> tfIdf(words("news20.train.svm"), 13);
      case "hashed bank-additional" ->
          hashed(table("formats/bank-additional.csv", ";", "y", "y = 'yes'"), 18);
      case "hashed adult" -> hashed(adult(), 18);
      case "one-hot adult" -> oneHot(adult());
      default -> bench.read(bench.folder().resolve(name));
    };
  }

  private static Dataset<Row> hashed(Dataset<Row> table, int bits) {
    return new FeatureHasher()
        .setInputCols(table.drop("label").columns())
        .setNumFeatures(1 << bits)
        .setOutputCol("features")
        .transform(table)
        .select("label", "features");
  }

  private static Dataset<Row> oneHot(Dataset<Row> table) {
    String[] texts =
        Arrays.stream(table.schema().fields())
            .filter(field -> field.dataType().equals(DataTypes.StringType))
            .map(StructField::name)
            .toArray(String[]::new);
    String[] indices = Arrays.stream(texts).map(name -> name + "_index").toArray(String[]::new);
    String[] vectors = Arrays.stream(texts).map(name -> name + "_vector").toArray(String[]::new);
    return encoded(
        table,
        new StringIndexer().setInputCols(texts).setOutputCols(indices),
        new OneHotEncoder().setInputCols(indices).setOutputCols(vectors),
        new VectorAssembler()
            .setInputCols(ArrayUtils.addAll(vectors, table.drop("label").drop(texts).columns()))
            .setOutputCol("features"));
  }

  private static Dataset<Row> tfIdf(Dataset<Row> table, int bits) {
    return encoded(
        table,
        new HashingTF().setInputCol("words").setOutputCol("counts").setNumFeatures(1 << bits),
        new IDF().setInputCol("counts").setOutputCol("features"));
  }

  private static Dataset<Row> encoded(Dataset<Row> table, PipelineStage... stages) {
    return new Pipeline().setStages(stages).fit(table).transform(table).select("label", "features");
  }

  /** A bag of words as the lists of its words' numbers. */
  private Dataset<Row> words(String file) {
    return bench
        .read(bench.folder().resolve(file))
        .withColumn(
            "words",
            functions
                .udf(
                    (SparseVector bag) -> bag.indices(),
                    DataTypes.createArrayType(DataTypes.IntegerType))
                .apply(functions.col("features")))
        .drop("features");
  }

  private Dataset<Row> adult() {
    return labelled(
        csv().csv(bench.folder().resolve("formats/adult.data").toString()),
        "_c14",
        "_c14 = '>50K'");
  }

  private Dataset<Row> table(String file, String separator, String column, String label) {
    return labelled(
        csv()
            .option("header", true)
            .option("sep", separator)
            .csv(bench.folder().resolve(file).toString()),
        column,
        label);
  }

  private org.apache.spark.sql.DataFrameReader csv() {
    return bench.spark().read().option("inferSchema", true).option("ignoreLeadingWhiteSpace", true);
  }

  private static Dataset<Row> labelled(Dataset<Row> table, String column, String label) {
    return table
        .toDF(
            Arrays.stream(table.columns())
                .map(name -> name.replace('.', '_'))
                .toArray(String[]::new))
        .withColumn("label", functions.expr(label).cast(DataTypes.DoubleType))
        .drop(column);
  }
}
