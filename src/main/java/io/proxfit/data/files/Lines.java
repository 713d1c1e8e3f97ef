package io.proxfit.data.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.proxfit.InvalidInputException;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.util.LineReader;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** The lines of a {@link FilePiece}, as bytes in which ASCII stands for itself. */
public final class Lines implements AutoCloseable {
  public static final int MAX_BYTES = 64 << 20;
  private static final int BUFFER = 1 << 16;

  private final FilePiece piece;
  private final LineReader reader;
  private final Text line = new Text();
  private final Storage storage;
  private final Charset encoding;

  /** That of {@link #bytes}, which are UTF-8 where the file has wider units. */
  private final CharsetDecoder decoder;

  private final boolean inLanes;
  private long start;
  private long position;
  private long number;
  private long rows;
  private boolean ended;

  /**
   * {@code unbroken} is set if rows may span lines, so that only the file's start is a safe entry.
   */
  public Lines(FilePiece piece, Storage storage, @Nullable Charset given, boolean unbroken) {
    this.piece = piece;
    this.storage = storage;
    InputFile file = piece.file();
    try {
      FSDataInputStream raw = storage.system(file.path()).open(file.path());
      if (TaskContext.get() != null) {
        TaskContext.get()
            .addTaskCompletionListener(
                (TaskCompletionListener) task -> org.apache.hadoop.io.IOUtils.closeStream(raw));
      }
      BufferedInputStream packed = new BufferedInputStream(raw, BUFFER);
      InputStream plain = Unpacking.open(packed, file, storage);
      BufferedInputStream bytes = plain == packed ? packed : new BufferedInputStream(plain, BUFFER);
      encoding = given != null ? given : Encodings.of(Unpacking.peek(bytes, Encodings.SAMPLE));
      boolean wide = encoding.name().matches(".*UTF-(16|32).*");
      decoder = (wide ? UTF_8 : encoding).newDecoder();
      inLanes = unbroken || wide || plain != packed;
      ended = inLanes && piece.lane() >= piece.lanes();
      if (inLanes || piece.from() == 0) {
        reader =
            new LineReader(
                wide
                    ? ReaderInputStream.builder()
                        .setReader(new InputStreamReader(bytes, encoding.newDecoder()))
                        .setCharset(UTF_8)
                        .get()
                    : bytes,
                BUFFER);
      } else {
        raw.seek(piece.from());
        reader = new LineReader(raw, BUFFER);
        start = piece.from() + reader.readLine(line, 0, MAX_BYTES);
        position = start;
      }
    } catch (IOException e) {
      throw InputFile.unreadable(file.name(), e);
    }
  }

  /** Moves to the next line of this piece, if there is one. */
  public boolean next() {
    return !ended && (inLanes || position <= piece.to()) && more();
  }

  /** Moves to the next line of the file, even past the piece. */
  public boolean more() {
    try {
      int consumed = reader.readLine(line, MAX_BYTES + 1, MAX_BYTES + BUFFER);
      position += consumed;
      number++;
      ended = consumed == 0;
    } catch (CharacterCodingException e) {
      throw undecodable(piece.file().name());
    } catch (IOException e) {
      throw InputFile.unreadable(piece.file().name(), e);
    }
    if (line.getLength() > MAX_BYTES) {
      throw new InvalidInputException(
          "%s: a line%s is longer than the limit of %d MiB. Check that the file is text with one"
              + " row on each line.",
          piece.file().name(), start == 0 ? " (line " + number + ")" : "", MAX_BYTES >> 20);
    }
    return !ended;
  }

  /** Counts a row, and says whether it belongs to this piece. */
  public boolean claim() {
    return !inLanes || rows++ % piece.lanes() == piece.lane();
  }

  public byte[] bytes() {
    return line.getBytes();
  }

  /** Where the line's content begins: after any byte-order mark, which joined files have inside. */
  public int from() {
    byte[] b = bytes();
    return to() >= 3 && b[0] == (byte) 0xef && b[1] == (byte) 0xbb && b[2] == (byte) 0xbf ? 3 : 0;
  }

  /** Where it ends: before the Ctrl-Z with which DOS ends a file. */
  public int to() {
    int length = line.getLength();
    return length > 0 && bytes()[length - 1] == 0x1a ? length - 1 : length;
  }

  public String text() {
    return text(from(), to());
  }

  /** Part of the line. Refuses bytes that are not of the encoding. */
  public String text(int from, int to) {
    try {
      return decoder.decode(ByteBuffer.wrap(bytes(), from, to - from)).toString();
    } catch (CharacterCodingException e) {
      throw undecodable(place().describe(storage));
    }
  }

  private InvalidInputException undecodable(String where) {
    return new InvalidInputException(
        "%s: some bytes are no text in %s. Name the file's encoding, as in {encoding} windows-1252,"
            + " or save it as UTF-8.",
        where, encoding.name());
  }

  Charset encoding() {
    return encoding;
  }

  /** The offset in the plain text of the end of this line. */
  public long position() {
    return position;
  }

  public RowLocation place() {
    return new RowLocation(piece.file(), "line", start, number);
  }

  @Override
  public void close() {
    org.apache.hadoop.io.IOUtils.closeStream(reader);
  }
}
