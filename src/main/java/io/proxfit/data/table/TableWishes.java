package io.proxfit.data.table;

import io.proxfit.data.schema.Markers;
import java.io.Serializable;
import java.util.List;

/**
 * What the reader of a text table is told beforehand.
 *
 * @param expected names that mark a header
 * @param unnamed the lists of names that a table without a header may have, told apart by length
 * @param emptyRows whether a row of nothing but empty cells counts. Where labels are read it
 *     cannot, and is taken for spacing
 */
public record TableWishes(
    List<String> expected, List<List<String>> unnamed, Markers markers, boolean emptyRows)
    implements Serializable {}
