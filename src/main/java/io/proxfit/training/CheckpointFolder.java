package io.proxfit.training;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.objective.Design;
import io.proxfit.option.Settings;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Round;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The two latest checkpoints of a fit. Each is written under another name and then renamed. */
final class CheckpointFolder {
  private static final Pattern NAME = Pattern.compile("round-\\d{10}\\.checkpoint");

  /** After a save, this many times its duration passes before the next. */
  private static final int REST = 10;

  private final String name;
  private final Path folder;
  private final Storage storage;
  private final FileSystem system;
  private final Map<String, String> subject;
  private final List<String> damaged = new ArrayList<>();
  private long notBefore = System.nanoTime();

  CheckpointFolder(String name, Design design, Penalties penalties, Settings settings) {
    this.name = name;
    subject = CheckpointSubject.of(design, penalties, settings);
    folder = new Path(name);
    storage =
        new Storage(TrainingSet.behind(design.data()).blocks().context().hadoopConfiguration(), "");
    try {
      system = storage.system(folder);
      if (!system.mkdirs(folder)) {
        throw new IOException("it cannot be made");
      }
    } catch (IOException e) {
      throw new InvalidInputException(
          "{checkpoint} %s cannot be used as a folder: %s. Choose another place.",
          name, e.getMessage());
    }
  }

  /** The newest checkpoint that is whole, if any. Refuses one of another fit. */
  @Nullable Checkpoint latest() {
    try {
      for (FileStatus file : files()) {
        Checkpoint saved = read(system, file, name);
        if (saved != null) {
          return CheckpointSubject.require(subject, saved, name);
        }
        damaged.add(file.getPath().getName());
      }
      return null;
    } catch (IOException e) {
      throw new UncheckedIOException(
          "The checkpoint in " + name + " cannot be read: " + e.getMessage(), e);
    }
  }

  /** Null if the file is no whole checkpoint. */
  static @Nullable Checkpoint read(FileSystem system, FileStatus file, String name)
      throws IOException {
    try (InputStream check = system.open(file.getPath());
        InputStream in = system.open(file.getPath())) {
      return Checkpoint.isWhole(check, file.getLen(), name) ? Checkpoint.read(in) : null;
    }
  }

  static void write(Storage storage, Path file, Checkpoint checkpoint) throws IOException {
    FileSystem system = storage.system(file);
    Path draft = new Path(file.getParent(), ".draft");
    try (OutputStream out = storage.create(system.makeQualified(draft))) {
      checkpoint.write(out);
    }
    if (!system.rename(draft, file)
        && !(system.delete(file, false) && system.rename(draft, file))) {
      throw new IOException("the file system would not rename " + draft);
    }
  }

  /** The files that {@link #latest} passed over. */
  List<String> damaged() {
    return damaged;
  }

  /** Newest first. */
  private List<FileStatus> files() throws IOException {
    return Arrays.stream(system.listStatus(folder, path -> NAME.matcher(path.getName()).matches()))
        .sorted(Comparator.comparing((FileStatus file) -> file.getPath().getName()).reversed())
        .toList();
  }

  boolean isDue() {
    return System.nanoTime() - notBefore >= 0;
  }

  void save(List<Round> history, LinearModel model) {
    long start = System.nanoTime();
    Checkpoint checkpoint = new Checkpoint(subject, history, model);

    Path file =
        new Path(
            folder,
            String.format(Locale.ROOT, "round-%010d.checkpoint", checkpoint.last().round()));
    try {
      write(storage, file, checkpoint);
      boolean spare = true;
      for (FileStatus other : files()) {
        String otherName = other.getPath().getName();
        if (!otherName.equals(file.getName())) {
          if (spare && !damaged.contains(otherName)) {
            spare = false;
          } else {
            system.delete(other.getPath(), false);
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "A checkpoint cannot be saved in "
              + name
              + ", and the earlier ones are kept: "
              + e.getMessage(),
          e);
    }
    long end = System.nanoTime();
    notBefore = end + REST * (end - start);
  }
}
