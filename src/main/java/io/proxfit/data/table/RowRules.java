package io.proxfit.data.table;

import io.proxfit.Message;
import io.proxfit.data.schema.Markers;
import io.proxfit.loss.row.LabelRange;
import java.io.Serializable;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a row must meet, whatever its columns turn out to hold.
 *
 * @param range that of the labels; null if rows are only scored, and so none is left out
 * @param keys the columns that say which rows belong together, each with the option that names it
 * @param splined the places whose {@link Extent} is wanted
 */
public record RowRules(
    Markers markers,
    @Nullable LabelRange range,
    Map<Integer, Message> keys,
    Sources sources,
    BitSet splined)
    implements Serializable {}
