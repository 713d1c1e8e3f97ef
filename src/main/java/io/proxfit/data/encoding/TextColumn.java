package io.proxfit.data.encoding;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.proxfit.data.schema.Spelling;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A column of categories, and which of its cells are the same one.
 *
 * @param bins if the categories are those of a number; the name is then that of the term
 */
public record TextColumn(
    String name, Spelling spelling, @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Bins bins)
    implements Serializable {}
