package io.proxfit.data.frame;

import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.impl.FutureDataInputStreamBuilderImpl;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.Util;

/**
 * Shows Parquet files without the logical types that Spark's Parquet library does not know. One
 * such type makes it fail on the footer, even if that column is never read. Nothing is written.
 */
public final class MendedFileSystem extends FilterFileSystem {
  private static final String REAL = "proxfit.mended.impl";

  /** The options under which a reader of Spark's sees a path through this class. */
  static Map<String, String> options(Storage storage, Path path) {
    String scheme = path.toUri().getScheme();
    try {
      return Map.of(
          key(scheme),
          MendedFileSystem.class.getName(),
          key(scheme) + ".disable.cache",
          "true",
          REAL,
          FileSystem.getFileSystemClass(scheme, storage.configuration()).getName());
    } catch (IOException e) {
      throw InputFile.unreadable(Storage.shown(path), e);
    }
  }

  private static String key(String scheme) {
    return "fs." + scheme + ".impl";
  }

  @Override
  public void initialize(URI name, Configuration configuration) throws IOException {
    Configuration real = new Configuration(configuration);
    real.set(key(name.getScheme()), configuration.get(REAL));
    real.unset(key(name.getScheme()) + ".disable.cache");
    fs = FileSystem.get(name, real);
    super.initialize(name, configuration);
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    long length = fs.getFileStatus(path).getLen();
    byte[] footer;
    try (FSDataInputStream in = fs.open(path)) {
      footer = ParquetFooter.bytes(in, length);
    }
    if (footer == null) {
      return fs.open(path, bufferSize);
    }
    FileMetaData metadata = Util.readFileMetaData(new ByteArrayInputStream(footer));
    ParquetFooter.dropUnknownTypes(metadata);
    // Their order of values is unknown too, and so their statistics mean nothing.
    metadata.unsetColumn_orders();
    ByteArrayOutputStream mended = new ByteArrayOutputStream();
    Util.writeFileMetaData(metadata, mended);
    // The new footer is shorter, and its reader never reaches the padding.
    return new FSDataInputStream(
        new Overlay(
            fs.open(path, bufferSize),
            length - ParquetFooter.TAIL - footer.length,
            Arrays.copyOf(mended.toByteArray(), footer.length)));
  }

  /**
   * Parquet opens files this way from 1.16 on, and the inherited method would go past {@link
   * #open}.
   */
  @Override
  public org.apache.hadoop.fs.FutureDataInputStreamBuilder openFile(Path path) throws IOException {
    return new FutureDataInputStreamBuilderImpl(this, path) {
      @Override
      public CompletableFuture<FSDataInputStream> build() throws IOException {
        return CompletableFuture.completedFuture(open(path));
      }
    };
  }

  /** The real file system is shared, and stays open. */
  @Override
  public void close() {}

  /** A file with other bytes from a position on. */
  private static final class Overlay extends FSInputStream {
    private final FSDataInputStream in;
    private final long from;
    private final byte[] replacement;

    Overlay(FSDataInputStream in, long from, byte[] replacement) {
      this.in = in;
      this.from = from;
      this.replacement = replacement;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      long position = in.getPos();
      int count = in.read(buffer, offset, length);
      long first = Math.max(position, from);
      long end = Math.min(position + count, from + replacement.length);
      if (first < end) {
        System.arraycopy(
            replacement,
            (int) (first - from),
            buffer,
            offset + (int) (first - position),
            (int) (end - first));
      }
      return count;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 1 ? -1 : one[0] & 0xFF;
    }

    @Override
    public void seek(long position) throws IOException {
      in.seek(position);
    }

    @Override
    public long getPos() throws IOException {
      return in.getPos();
    }

    @Override
    public boolean seekToNewSource(long position) throws IOException {
      return in.seekToNewSource(position);
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
