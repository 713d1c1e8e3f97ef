package io.proxfit.experiment;

import io.proxfit.block.Block;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.option.LossKind;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Where experiments run.
 *
 * @param scale what multiplies the generated rows and every budget
 * @param examples the budget of the EMSO paper's runs; null for one that suits the scale
 * @param given the user's data in place of generated data, by loss and number of partitions
 */
public record ExperimentContext(
    JavaSparkContext context,
    double scale,
    @Nullable Long examples,
    long seed,
    @Nullable BiFunction<LossKind, Integer, TrainingSet> given,
    MessageSink voice) {
  int scaled(int usual, int least) {
    return (int) Math.max(least, Math.min(Integer.MAX_VALUE, usual * scale));
  }

  TrainingSet data(LossKind loss, int partitions, Supplier<JavaRDD<Block>> generated) {
    return given != null
        ? given.apply(loss, partitions)
        : TrainingSet.load(generated.get(), "The generated data");
  }
}
