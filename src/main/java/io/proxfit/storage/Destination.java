package io.proxfit.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import java.io.BufferedWriter;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file or folder that is about to be written. It is made under a hidden name and then renamed, so
 * it appears whole or not at all, and what it replaces stays until then.
 */
public record Destination(Storage storage, String name, Path path) {
  /** Writes a file's text. */
  public interface Text {
    void writeTo(Writer out) throws IOException;
  }

  /** Makes a file or folder at the given path. */
  public interface Maker {
    void make(Path path) throws IOException;
  }

  /**
   * A file, which may replace another. Refuses a place where it cannot go, and any of the inputs.
   */
  public static Destination file(
      Storage storage, String option, String name, List<InputFile> inputs) {
    Destination file = checked(storage, option, name, inputs);
    FileStatus status = file.status(file.path);
    if (status != null && status.isDirectory()) {
      throw new InvalidInputException("%s %s is a folder. Give the name of a file.", option, name);
    }
    return file;
  }

  /**
   * A folder. With {@code overwrite} it may replace an empty one, or one that holds {@code marker}.
   */
  public static Destination folder(
      Storage storage,
      String option,
      String name,
      List<InputFile> inputs,
      boolean overwrite,
      String marker) {
    Destination folder = checked(storage, option, name, inputs);
    folder.recover();
    FileStatus status = folder.status(folder.path);
    if (!overwrite) {
      folder.requireNew(option);
    }
    try {
      if (status != null
          && (!status.isDirectory()
              || (folder.status(new Path(folder.path, marker)) == null
                  && storage.system(folder.path).listStatus(folder.path).length > 0))) {
        throw new InvalidInputException(
            "%s %s is not something that Proxfit wrote, so {overwrite} leaves it alone. Remove it"
                + " yourself, or choose another name.",
            option, name);
      }
    } catch (IOException e) {
      throw InputFile.unreadable(name, e);
    }
    return folder;
  }

  private static Destination checked(
      Storage storage, String option, String name, List<InputFile> inputs) {
    Destination destination = new Destination(storage, name, storage.path(name));
    Path above = destination.path.getParent();
    while (above != null && destination.status(above) == null) {
      above = above.getParent();
    }
    if (above == null
        || !requireNonNull(destination.status(above)).isDirectory()
        || (Storage.isLocal(above)
            && !destination.isDevice()
            && !new File(above.toUri().getPath()).canWrite())) {
      throw new InvalidInputException(
          "%s %s cannot be written: %s is not a folder that you may write to. Choose another"
              + " place.",
          option, name, above == null ? "its place" : Storage.shown(above));
    }
    destination.requireApart(option, inputs);
    return destination;
  }

  /** Refuses a place that holds an input, or that is inside a table's folder. */
  public void requireApart(String option, List<InputFile> inputs) {
    String own = path + "/";
    if (inputs.stream()
        .map(file -> file.path() + "/")
        .anyMatch(input -> input.startsWith(own) || own.startsWith(input))) {
      throw new InvalidInputException(
          "%s %s would overwrite the input data. Choose another name.", option, name);
    }
  }

  private @Nullable FileStatus status(Path of) {
    try {
      return storage.system(of).getFileStatus(of);
    } catch (FileNotFoundException absent) {
      return null;
    } catch (IOException e) {
      throw InputFile.unreadable(name, e);
    }
  }

  /** Such as /dev/stdout or a pipe, which a rename would replace. */
  private boolean isDevice() {
    File file = new File(path.toUri().getPath());
    return Storage.isLocal(path)
        && (file.getPath().matches("/dev/(std(out|err)|fd/\\d+)")
            || (file.exists() && !file.isFile() && !file.isDirectory()));
  }

  private Path beside(String suffix) {
    return new Path(path.getParent(), new Path(null, null, "./." + path.getName() + suffix));
  }

  /**
   * Puts back what a process had set aside, if it was killed before the replacement was in place.
   */
  public void recover() {
    if (path.getParent() != null && status(path) == null && status(beside(".old")) != null) {
      try {
        rename(beside(".old"), path);
      } catch (IOException e) {
        throw InputFile.unreadable(name, e);
      }
    }
  }

  public void writeText(Text text) {
    writeFile(
        file -> {
          try (Writer out =
              new BufferedWriter(new OutputStreamWriter(storage.create(file), UTF_8))) {
            text.writeTo(out);
          }
        });
  }

  public void writeBytes(byte[] bytes) {
    writeFile(
        file -> {
          try (OutputStream out = storage.create(file)) {
            out.write(bytes);
          }
        });
  }

  void writeFile(Maker maker) {
    try {
      if (isDevice()) {
        maker.make(path);
      } else {
        replace(maker, Storage.isLocal(path));
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public void writeFolder(Maker maker) {
    try {
      replace(maker, false);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private UncheckedIOException failure(IOException cause) {
    return new UncheckedIOException(
        name + " could not be written, and what was there is unchanged: " + cause.getMessage(),
        cause);
  }

  private void replace(Maker maker, boolean renameReplaces) throws IOException {
    FileSystem system = storage.system(path);
    Path draft = beside(".draft-" + UUID.randomUUID());
    Path old = beside(".old");
    try {
      maker.make(draft);
      if (!renameReplaces && system.exists(path)) {
        system.delete(old, true);
        rename(path, old);
      }
      rename(draft, path);
      system.delete(old, true);
    } finally {
      system.delete(draft, true);
      recover();
    }
  }

  private void rename(Path from, Path to) throws IOException {
    if (Storage.isLocal(to)) {
      Files.move(
          new File(from.toUri().getPath()).toPath(),
          new File(to.toUri().getPath()).toPath(),
          StandardCopyOption.ATOMIC_MOVE);
    } else if (!storage.system(to).rename(from, to)) {
      throw new IOException("the file system would not rename " + from);
    }
  }

  /** Refuses a place where something already is. */
  public void requireNew(String option) {
    if (status(path) != null && !isDevice()) {
      throw new InvalidInputException(
          "%s %s already exists. Choose another name, or pass {overwrite} to replace it.",
          option, name);
    }
  }
}
