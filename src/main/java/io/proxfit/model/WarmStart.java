package io.proxfit.model;

import io.proxfit.InvalidInputException;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.problem.LinearModel;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A model to start a fit from.
 *
 * @param card null for one that MLlib saved, whose features have only their places
 */
public record WarmStart(String name, LinearModel model, @Nullable ModelCard card) {
  public static WarmStart load(SparkSession spark, Storage storage, String name) {
    try {
      if (!StoredModel.isAt(storage, name)
          && storage.isFolder(new Path(storage.path(name), "metadata"))) {
        return new WarmStart(name, StoredModel.ofMllib(storage, name), null);
      }
    } catch (IOException e) {
      throw InputFile.unreadable(name, e);
    }
    StoredModel stored = StoredModel.load(() -> spark, storage, name);
    return new WarmStart(StoredModel.shown(name), stored.model(), stored.card());
  }

  /** With its features and classes matched to those of some data by name. New ones start at 0. */
  public LinearModel on(Encoding encoding, LabelCoding labels) {
    if (card == null) {
      return model;
    }
    LinearModel carried = encoding.carry(model, card.encoding());
    if (carried.features().length == 0 && model.features().length > 0) {
      throw new InvalidInputException(
          "{warm-start} %s has none of this data's features. Give a model of the same columns, or"
              + " leave it out.",
          name);
    }
    List<String> earlier = card.labels().classes();
    if (model.outputs() == 1 || earlier.isEmpty() || labels.classes().isEmpty()) {
      return carried;
    }
    int[] outputs = labels.classes().stream().mapToInt(earlier::indexOf).toArray();
    return new LinearModel(
        carried.width(),
        carried.features(),
        Arrays.stream(outputs)
            .mapToObj(k -> k < 0 ? new double[carried.features().length] : carried.values()[k])
            .toArray(double[][]::new),
        Arrays.stream(outputs).mapToDouble(k -> k < 0 ? 0 : carried.intercepts()[k]).toArray());
  }
}
