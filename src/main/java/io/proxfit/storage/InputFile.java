package io.proxfit.storage;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.internals.CoreInternals;
import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * One file of a data set.
 *
 * @param name how messages call it
 * @param keys the values of the partition keys, as its folders spell them; empty for a null
 */
public record InputFile(URI uri, String name, long length, long modified, List<String> keys)
    implements Serializable {
  /** A file of which only the place is known. */
  public static InputFile at(Path path) {
    return new InputFile(path.toUri(), Storage.shown(path), 0, 0, List.of());
  }

  public InputFile withKeys(List<String> values) {
    return new InputFile(uri, name, length, modified, values);
  }

  /**
   * The files, in order of their paths, that a file name, folder or glob stands for. Empty files
   * are left out, and so is what Spark hides.
   */
  public static List<InputFile> find(Storage storage, String data) {
    Path path = storage.path(data);
    List<InputFile> files = new ArrayList<>();
    try {
      FileSystem system = storage.system(path);
      boolean literal = system.exists(path);
      List<FileStatus> matches = literal ? List.of(system.getFileStatus(path)) : glob(system, path);
      if (matches.isEmpty()) {
        throw new InvalidInputException("%s: no such file or folder. Check the path.", data);
      }
      for (FileStatus match : matches) {
        if (literal || isVisible(match)) {
          collect(system, match, files);
        }
      }
    } catch (IOException e) {
      throw unreadable(data, e);
    }
    if (files.isEmpty()) {
      throw new InvalidInputException(
          "%s is empty: it has no rows. Give data with at least one row.", data);
    }
    files.sort(Comparator.comparing(InputFile::uri));
    return files;
  }

  /**
   * Hadoop's own walk fails on any neighbour with a colon in its name, so this one has its patterns
   * alone.
   */
  private static List<FileStatus> glob(FileSystem system, Path pattern) throws IOException {
    Map<Path, FileStatus> found = new LinkedHashMap<>();
    for (String plain : org.apache.hadoop.fs.GlobExpander.expand(pattern.toUri().getPath())) {
      walk(system, system.makeQualified(new Path(null, null, plain)))
          .forEach(match -> found.put(match.getPath(), match));
    }
    return List.copyOf(found.values());
  }

  private static List<FileStatus> walk(FileSystem system, Path pattern) throws IOException {
    if (system.exists(pattern)) {
      return List.of(system.getFileStatus(pattern));
    }
    List<FileStatus> matches = new ArrayList<>();
    for (FileStatus above :
        pattern.isRoot() ? List.<FileStatus>of() : walk(system, pattern.getParent())) {
      if (above.isDirectory()) {
        org.apache.hadoop.fs.GlobFilter filter =
            new org.apache.hadoop.fs.GlobFilter(pattern.getName());
        Arrays.stream(system.listStatus(above.getPath()))
            .filter(child -> filter.accept(child.getPath()))
            .forEach(matches::add);
      }
    }
    return matches;
  }

  private static void collect(FileSystem system, FileStatus status, List<InputFile> files)
      throws IOException {
    if (status.isDirectory()) {
      for (FileStatus child : system.listStatus(status.getPath())) {
        if (isVisible(child)) {
          collect(system, child, files);
        }
      }
    } else if (status.getLen() > 0) {
      Path path = status.getPath();
      files.add(
          new InputFile(
              path.toUri(),
              Storage.shown(path),
              status.getLen(),
              status.getModificationTime(),
              List.of()));
    }
  }

  private static boolean isVisible(FileStatus status) {
    String name = status.getPath().getName();
    // Spark's rule lets Parquet's summary files through, which hold no rows.
    return !CoreInternals.isHidden(name) && !name.matches("_(common_)?metadata.*");
  }

  public Path path() {
    return new Path(uri);
  }

  /** A path for Spark's readers, which take every one for a glob. */
  public static String literal(Path path) {
    return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }

  /** The folders above some files, less those of partition keys. */
  public static Set<Path> foldersAbove(List<InputFile> files) {
    Set<Path> folders = new LinkedHashSet<>();
    for (InputFile file : files) {
      Path folder = file.path().getParent();
      while (folder != null && folders.add(folder)) {
        folder = folder.getParent();
      }
    }
    folders.removeIf(folder -> folder.getName().contains("="));
    return folders;
  }

  public static InvalidInputException unreadable(String name, IOException cause) {
    return new InvalidInputException(
        "%s cannot be read: %s. Check that it is whole, and that every machine may read it.",
        name, requireNonNullElse(cause.getMessage(), "it ends too soon"));
  }
}
