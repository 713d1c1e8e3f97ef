package io.proxfit.data.csv;

import java.io.Serializable;

/**
 * How cells are separated and quoted.
 *
 * @param escape what stands before a quote inside quotes: another quote, as RFC 4180, Excel and
 *     pandas have it, or Spark's backslash
 */
record Dialect(char delimiter, char escape) implements Serializable {
  static final char DOUBLED = '"';
  static final char BACKSLASH = '\\';

  /** What a row's quotes come to, from the best to the worst. */
  enum Quoting {
    SOUND,
    /** An escape character stands before something that needs none. */
    IDLE_ESCAPE,
    /** Text follows a closing quote. */
    STRAY,
    /** A quote is open at the end. */
    OPEN
  }

  /** Those of a line, given whether a quote was open at its start. */
  Quoting quoting(String line, boolean startsOpen) {
    if (line.indexOf('"') < 0) {
      return startsOpen ? Quoting.OPEN : Quoting.SOUND;
    }
    boolean open = startsOpen;
    boolean fresh = !startsOpen;
    boolean closed = false;
    boolean stray = false;
    boolean idle = false;
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      char next = i + 1 < line.length() ? line.charAt(i + 1) : '\n';
      if (open && c == escape && (next == '"' || next == escape)) {
        i++;
      } else if (open) {
        closed = c == '"';
        open = !closed;
        idle |= open && c == escape;
      } else if (c == delimiter) {
        fresh = true;
        closed = false;
      } else if (c > ' ') {
        open = fresh && c == '"';
        stray |= closed;
        fresh = false;
      }
    }
    return open ? Quoting.OPEN : stray ? Quoting.STRAY : idle ? Quoting.IDLE_ESCAPE : Quoting.SOUND;
  }

  /** Whether a backslash as the escape might read a row otherwise than a doubled quote does. */
  static boolean dependsOnEscape(String row) {
    return row.indexOf(BACKSLASH) >= 0
        && (row.contains("\\\"") || (row.contains("\\\\") && row.contains("\"")));
  }

  /** Whether a line has nothing but spaces, quotes and delimiters. */
  boolean isEmpty(String line) {
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c > ' ' && c != delimiter && !line.startsWith("\"\"", i++)) {
        return false;
      }
    }
    return true;
  }
}
