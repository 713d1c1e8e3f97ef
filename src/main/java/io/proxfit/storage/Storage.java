package io.proxfit.storage;

import io.proxfit.InvalidInputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;

/**
 * Paths as users write them, on any file system that Hadoop reads.
 *
 * @param workingDirectory what relative local paths start from, if not from this process's folder
 */
public record Storage(Configuration configuration, String workingDirectory) {

  /** The qualified path. Without a scheme, a colon is part of a name. */
  public Path path(String name) {
    if (name.isBlank()) {
      throw new InvalidInputException("A path is empty. Give the name of a file or folder.");
    }
    try {
      Path path = parse(name);
      Path qualified = path.getFileSystem(configuration).makeQualified(path);
      return isLocal(qualified) && !path.isAbsolute() && !workingDirectory.isEmpty()
          ? path(workingDirectory + "/" + name)
          : qualified;
    } catch (IOException | IllegalArgumentException e) {
      throw new InvalidInputException(
          "%s cannot be reached: %s. Check the path.", name, e.getMessage());
    }
  }

  private static Path parse(String name) {
    try {
      return new Path(name);
    } catch (IllegalArgumentException noScheme) {
      // Hadoop takes all before a colon for a scheme, and then misses the slash.
      return new Path(null, null, "./" + name);
    }
  }

  /** The file system of a path. Local files get no checksum files, which an edit would outdate. */
  public FileSystem system(Path path) throws IOException {
    FileSystem system = path.getFileSystem(configuration);
    return system instanceof LocalFileSystem local ? local.getRawFileSystem() : system;
  }

  /** Whether there is such a folder. One that may not be looked at counts as absent. */
  public boolean isFolder(Path path) {
    try {
      return system(path).getFileStatus(path).isDirectory();
    } catch (IOException absent) {
      return false;
    }
  }

  /** Creates or replaces a file, and the folders above it. */
  public OutputStream create(Path path) throws IOException {
    if (!isLocal(path)) {
      return system(path).create(path, true);
    }
    // Without its native library, Hadoop starts a process for each file and folder that it makes.
    java.nio.file.Path file = java.nio.file.Path.of(path.toUri().getPath());
    Files.createDirectories(file.getParent());
    return new BufferedOutputStream(Files.newOutputStream(file), 1 << 16);
  }

  static boolean isLocal(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  /** A path as messages show it: local ones without their scheme and the working folder. */
  public static String shown(Path path) {
    if (!isLocal(path)) {
      return path.toString();
    }
    String here = System.getProperty("user.dir") + "/";
    String full = path.toUri().getPath();
    return full.startsWith(here) ? full.substring(here.length()) : full;
  }
}
