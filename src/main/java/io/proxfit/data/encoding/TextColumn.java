package io.proxfit.data.encoding;

import io.proxfit.data.schema.Spelling;
import java.io.Serializable;

/** A column of categories, and which of its cells are the same one. */
public record TextColumn(String name, Spelling spelling) implements Serializable {}
