package io.proxfit.algebra;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some consecutive rows of a symmetric matrix's lower triangle, in single precision. It is a sum of
 * pieces, which are added up only when they grow long or are needed, since that is as quick for
 * many as for two.
 */
public final class SparseTriangle implements Serializable {
  /** The most rows that two-byte column numbers can address. */
  public static final int MAX_ORDER = 1 << 16;

  /** At six bytes each, these take as much as a dense round's matrix. */
  public static final int MAX_ENTRIES = 12_000_000;

  /** What stands for a matrix of more entries. */
  public static final SparseTriangle TOO_LARGE = new SparseTriangle(0, List.of());

  private static final long serialVersionUID = 1L;

  private final int first;
  private transient List<Piece> pieces;

  /** Row r holds the entries {@code starts[r] .. starts[r + 1]}, by ascending column. */
  public record Piece(int[] starts, char[] columns, float[] values) {
    public int rows() {
      return starts.length - 1;
    }

    public int entries() {
      return starts[rows()];
    }

    public int length(int row) {
      return starts[row + 1] - starts[row];
    }

    /** What mirrors these rows above the diagonal, if the first of them is row {@code first}. */
    public Piece mirrored(int first) {
      int[] newStarts = new int[first + rows() + 1];
      for (int row = 0; row < rows(); row++) {
        for (int e = starts[row]; e < starts[row + 1]; e++) {
          newStarts[columns[e] + 1] += columns[e] < first + row ? 1 : 0;
        }
      }
      Arrays.parallelPrefix(newStarts, Integer::sum);
      int[] next = newStarts.clone();
      Piece mirror =
          new Piece(newStarts, new char[next[next.length - 1]], new float[next[next.length - 1]]);
      for (int row = 0; row < rows(); row++) {
        for (int e = starts[row]; e < starts[row + 1] && columns[e] < first + row; e++) {
          int place = next[columns[e]]++;
          mirror.columns[place] = (char) (first + row);
          mirror.values[place] = values[e];
        }
      }
      return mirror;
    }

    public void addTo(int row, double factor, double[] v) {
      for (int e = starts[row], end = starts[row + 1]; e < end; e++) {
        v[columns[e]] += factor * values[e];
      }
    }
  }

  /** Adds up one row in {@code sums}, and sets the bit of each column that it touches. */
  public interface RowSource {
    void add(int row, double[] sums, long[] touched);
  }

  private SparseTriangle(int first, List<Piece> pieces) {
    this.first = first;
    this.pieces = pieces;
  }

  /**
   * The rows from {@code first} to before {@code end}, which have at most {@code bound} entries.
   */
  public static SparseTriangle of(int first, int end, long bound, RowSource source) {
    int[] starts = new int[end - first + 1];
    char[] columns = new char[(int) Math.min(bound, MAX_ENTRIES + MAX_ORDER)];
    float[] values = new float[columns.length];
    double[] sums = new double[end];
    long[] touched = new long[end / Long.SIZE + 1];
    int next = 0;
    for (int row = first; row < end; row++) {
      source.add(row, sums, touched);
      for (int word = 0; word <= row / Long.SIZE; word++) {
        for (long bits = touched[word]; bits != 0; bits &= bits - 1) {
          int column = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
          columns[next] = (char) column;
          values[next++] = (float) sums[column];
          sums[column] = 0;
        }
        touched[word] = 0;
      }
      if (next > MAX_ENTRIES) {
        return TOO_LARGE;
      }
      starts[row - first + 1] = next;
    }
    return new SparseTriangle(first, List.of(new Piece(starts, columns, values)));
  }

  /** The sum with the same rows of another matrix. */
  public SparseTriangle plus(SparseTriangle other) {
    if (pieces.isEmpty() || other.pieces.isEmpty()) {
      return TOO_LARGE;
    }
    SparseTriangle sum =
        new SparseTriangle(first, Stream.concat(pieces.stream(), other.pieces.stream()).toList());
    return sum.entries() > 2L * MAX_ENTRIES ? sum.addedUp() : sum;
  }

  private long entries() {
    return pieces.stream().mapToLong(Piece::entries).sum();
  }

  private SparseTriangle addedUp() {
    if (pieces.size() <= 1) {
      return this;
    }
    Piece[] all = pieces.toArray(Piece[]::new);
    return of(
        first,
        first + all[0].rows(),
        entries(),
        (row, sums, touched) -> {
          for (Piece piece : all) {
            for (int e = piece.starts[row - first], end = piece.starts[row - first + 1];
                e < end;
                e++) {
              int column = piece.columns[e];
              sums[column] += piece.values[e];
              touched[column >>> 6] |= 1L << column;
            }
          }
        });
  }

  /** The rows in one piece, or null if they are too large. */
  public @Nullable Piece whole() {
    List<Piece> one = addedUp().pieces;
    return one.isEmpty() ? null : one.get(0);
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    Piece piece = whole();
    out.writeObject(piece == null ? null : piece.starts);
    if (piece != null) {
      ByteBuffer bytes = ByteBuffer.allocate(6 * piece.entries()).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asFloatBuffer().put(piece.values, 0, piece.entries());
      bytes
          .position(Float.BYTES * piece.entries())
          .asCharBuffer()
          .put(piece.columns, 0, piece.entries());
      out.writeObject(bytes.array());
    }
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    pieces = List.of();
    if (in.readObject() instanceof int[] starts) {
      int entries = starts[starts.length - 1];
      Piece piece = new Piece(starts, new char[entries], new float[entries]);
      ByteBuffer bytes = ByteBuffer.wrap((byte[]) in.readObject()).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asFloatBuffer().get(piece.values);
      bytes.position(Float.BYTES * entries).asCharBuffer().get(piece.columns);
      pieces = List.of(piece);
    }
  }
}
