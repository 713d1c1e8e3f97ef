package io.proxfit.data;

import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.schema.LabelCoding;
import java.util.Map;

/**
 * An earlier model's way of reading rows, for training on more of them.
 *
 * @param encoding as it was stored
 * @param share what is left of the weight of its rows
 */
public record Precedent(
    Encoding encoding,
    LabelCoding labels,
    Map<String, Census.Kept> censuses,
    int[] present,
    double share) {}
