package io.proxfit.inference;

import static io.proxfit.option.ModelOptions.FOLD_COLUMN;
import static io.proxfit.option.ModelOptions.GROUP_COLUMN;
import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;

import io.proxfit.Message;
import io.proxfit.block.RowKeys;
import io.proxfit.option.Settings;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/** A column that says which rows belong together, in one of the roles of {@link RowKeys}. */
public record RowKey(int role, Message option, String column) implements Serializable {
  /** Those of the folds and of the clusters. */
  public static List<RowKey> of(Settings settings) {
    StandardErrors errors = StandardErrors.of(settings);
    return Stream.concat(
            Stream.of(FOLD_COLUMN, GROUP_COLUMN)
                .filter(settings::has)
                .map(option -> new RowKey(RowKeys.SPLIT, option.mention(), settings.value(option))),
            Stream.ofNullable(errors == null ? null : errors.cluster())
                .map(name -> new RowKey(RowKeys.CLUSTER, STANDARD_ERRORS.mention(), name)))
        .toList();
  }
}
