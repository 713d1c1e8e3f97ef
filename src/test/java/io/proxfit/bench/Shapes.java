package io.proxfit.bench;

import io.proxfit.algebra.Dense;
import io.proxfit.local.Seeds;
import io.proxfit.option.LossKind;
import io.proxfit.synthetic.Synthetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Generated tables of the kinds that pipelines start from. Each has a column named label. */
record Shapes(SparkSession spark, long seed) {
  /** The values of each nested field, from the finest up, and then those of the flat fields. */
  private static final int[][] FIELDS = {
    {60_000, 6000, 600},
    {40_000, 3000, 100},
    {150_000, 2000, 50},
    {3},
    {7},
    {24},
    {60},
    {400},
    {9000}
  };

  private static final int NUMBERS = 4;
  private static final int WORDS = 200_000;
  private static final int TOPICS = 40;

  /** Ranks from 0 with a chance of about 1/rank. */
  private static int zipf(int values, SplittableRandom random) {
    return (int) Math.pow(values + 1, random.nextDouble()) - 1;
  }

  /** A standard normal number that depends only on its keys. */
  private static double effect(long seed, long first, long second) {
    return new SplittableRandom(Seeds.mix(seed, first, second)).nextGaussian();
  }

  private Dataset<Row> table(int rows, StructType schema, Function<SplittableRandom, Row> row) {
    long own = seed;
    return spark.createDataFrame(
        spark
            .range(0, rows, 1, 8)
            .javaRDD()
            .map(i -> row.call(new SplittableRandom(Seeds.mix(own, i, -1)))),
        schema);
  }

  private static StructType labelled() {
    return new StructType().add("label", DataTypes.DoubleType);
  }

  /**
   * Three chains of nested fields, such as an ad in a campaign of an advertiser, six flat fields
   * and four numbers. The label is a click, 4% of the time, or else a skewed cost.
   */
  Dataset<Row> ads(int rows, boolean clicks) {
    StructType schema = labelled();
    for (int f = 0; f < Arrays.stream(FIELDS).mapToInt(chain -> chain.length).sum(); f++) {
      schema = schema.add("field" + f, DataTypes.StringType);
    }
    for (int n = 0; n < NUMBERS; n++) {
      schema = schema.add("number" + n, DataTypes.DoubleType);
    }
    long own = seed;
    return table(rows, schema, random -> ad(own, clicks, random));
  }

  private static Row ad(long seed, boolean clicks, SplittableRandom random) {
    List<Object> cells = new ArrayList<>(List.of(0.0));
    double margin = 0;
    for (int[] chain : FIELDS) {
      int value = zipf(chain[0], random);
      for (int level = 0; level < chain.length; level++) {
        if (level > 0) {
          value = zipf(chain[level], new SplittableRandom(Seeds.mix(seed, -cells.size(), value)));
        }
        margin += 0.3 * effect(seed, cells.size(), value);
        cells.add("v" + value);
      }
    }
    for (int n = 0; n < NUMBERS; n++) {
      double z = random.nextGaussian();
      margin += 0.2 * z;
      cells.add(n % 2 == 0 ? z : Math.exp(z));
    }
    cells.set(
        0,
        clicks
            ? Synthetic.draw(LossKind.LOGISTIC, margin - 3.8, random)
            : Math.exp(margin / 2 + random.nextGaussian()));
    return RowFactory.create(cells.toArray());
  }

  /** Lists of words of uneven lengths, from two topics each. The label follows the first. */
  Dataset<Row> documents(int rows, int classes) {
    long own = seed;
    return table(
        rows,
        labelled().add("words", DataTypes.createArrayType(DataTypes.StringType)),
        random -> {
          int[] topics = {random.nextInt(TOPICS), random.nextInt(TOPICS)};
          String[] words = new String[5 + (int) Math.exp(3.9 + 0.7 * random.nextGaussian())];
          for (int w = 0; w < words.length; w++) {
            double kind = random.nextDouble();
            long word =
                kind < 0.2 && w > 0
                    ? -1
                    : kind < 0.85
                        ? zipf(WORDS, random)
                        : Math.floorMod(
                            Seeds.mix(own, topics[kind < 0.95 ? 0 : 1], zipf(2000, random)),
                            WORDS / 4);
            // A word that has been used tends to come again.
            words[w] = word < 0 ? words[random.nextInt(w)] : "w" + word;
          }
          int topic = random.nextInt(10) == 0 ? random.nextInt(TOPICS) : topics[0];
          return RowFactory.create((double) (topic % classes), words);
        });
  }

  /** Dense rows whose k-th principal component has the variance 1/k^1.5, labelled by a softmax. */
  Dataset<Row> embeddings(int rows, int width, int classes) {
    long own = seed;
    double[][] axes = normals(own, width, width);
    double[][] weights = normals(own + 1, classes, width);
    return table(
        rows,
        labelled().add("features", SQLDataTypes.VectorType()),
        random -> {
          double[] x = new double[width];
          double[] z = new double[width];
          for (int k = 0; k < width; k++) {
            z[k] = random.nextGaussian() * Math.pow(k + 1, -0.25);
            Dense.add(z[k] / Math.sqrt(k + 1), axes[k], x);
          }
          double[] scores =
              Arrays.stream(weights)
                  .mapToDouble(w -> 0.5 * Dense.dot(w, z) - Math.log(random.nextExponential()))
                  .toArray();
          double label =
              IntStream.range(0, classes)
                  .boxed()
                  .max(Comparator.comparingDouble(k -> scores[k]))
                  .orElseThrow();
          return RowFactory.create(label, Vectors.dense(x));
        });
  }

  private static double[][] normals(long seed, int rows, int width) {
    return IntStream.range(0, rows)
        .mapToObj(i -> IntStream.range(0, width).mapToDouble(j -> effect(seed, i, j)).toArray())
        .toArray(double[][]::new);
  }

  /** Counts of rare alleles, each linked to its neighbours. One in a hundred bears on the label. */
  Dataset<Row> genotypes(int rows, int width) {
    double[][] markers = normals(seed, 2, width);
    return table(
        rows,
        labelled().add("features", SQLDataTypes.VectorType()),
        random -> {
          double[] x = new double[width];
          double label = random.nextGaussian();
          for (int copy = 0; copy < 2; copy++) {
            double latent = 0;
            for (int j = 0; j < width; j++) {
              double link = j % 40 == 0 ? 0 : 0.95;
              latent = link * latent + Math.sqrt(1 - link * link) * random.nextGaussian();
              if (latent > Math.abs(markers[0][j])) {
                x[j]++;
                label += j % 100 == 7 ? 0.3 * markers[1][j] : 0;
              }
            }
          }
          return RowFactory.create(label, Vectors.dense(x));
        });
  }
}
