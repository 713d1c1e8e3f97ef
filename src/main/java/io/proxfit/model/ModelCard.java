package io.proxfit.model;

import static io.proxfit.option.ModelOptions.LOSS;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.proxfit.Version;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.loss.BuiltInLoss;
import io.proxfit.loss.family.ProportionLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.Settings;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The content of proxfit.json. These names, and those of the records inside, are the stored format.
 *
 * @param settings every option of the fit, by its flag
 * @param summary the report's figures, without the history
 * @param lossParameter Tweedie's power, or the negative binomial's α
 */
public record ModelCard(
    int formatVersion,
    String proxfitVersion,
    String loss,
    LabelCoding labels,
    Map<String, @Nullable Object> settings,
    Map<String, @Nullable Object> summary,
    Encoding encoding,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Double lossParameter) {
  public static final String FILE = "proxfit.json";

  /** The newest version. */
  public static final int FORMAT = 4;

  public static ModelCard of(
      RowLoss loss,
      LabelCoding labels,
      Map<String, @Nullable Object> settings,
      Map<String, @Nullable Object> summary,
      Encoding encoding) {
    // Only a family's predictions and metrics depend on it.
    BuiltInLoss.Parameter own = loss.family() == null ? null : loss.parameter();
    Double parameter = own == null ? null : own.value();
    return new ModelCard(
        FORMAT, Version.current(), nameOf(loss), labels, settings, summary, encoding, parameter);
  }

  /** A loss of shares goes by that of one trial. */
  public static String nameOf(RowLoss loss) {
    return loss.family() instanceof ProportionLoss shares ? shares.binary().name() : loss.name();
  }

  /** The loss, as far as predictions and metrics depend on it. */
  public RowLoss rowLoss() {
    BuiltInLoss.Parameter own = LOSS.accept(loss).create().parameter();
    Settings stated =
        new Settings(
            own == null || lossParameter == null ? Map.of() : Map.of(own.option(), lossParameter));
    return LOSS.accept(loss).create(stated);
  }
}
