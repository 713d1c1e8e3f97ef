package io.proxfit.training;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Digest;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.cluster.TreeSum;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.functional.RemoteIterators;

/** Renumbers the checkpoints of unpenalised fits to rows that then had fewer features. */
public final class CheckpointMigration {
  /** A penalty among the terms of a stored subject. */
  private static final Pattern PENALTY =
      Pattern.compile("--(l[12]=(?!0\\.0$)|(lower|upper|group-lasso|fused|nuclear)=).*");

  private CheckpointMigration() {}

  /**
   * Rewrites those in a folder whose checksum proves them to be of these rows, and no others.
   *
   * @param earlier each feature's place then, among {@code width}; or −1 if it had none
   */
  public static void run(Storage storage, String name, TrainingSet data, int[] earlier, int width) {
    Path folder = storage.path(name);
    try {
      FileSystem system = storage.system(folder);
      if (!storage.isFolder(folder)) {
        return;
      }
      long digest =
          requireNonNull(
              TreeSum.of(
                  "checksum",
                  data.blocks(),
                  block -> Digest.of(block, j -> earlier[j]),
                  Long::sum,
                  Long.BYTES));
      int[] present = new int[width];
      IntStream.range(0, earlier.length)
          .filter(j -> earlier[j] >= 0)
          .forEach(j -> present[earlier[j]] = j);
      for (LocatedFileStatus file : RemoteIterators.toList(system.listFiles(folder, true))) {
        Checkpoint saved = CheckpointFolder.read(system, file, name);
        if (saved != null
            && CheckpointSubject.describe(data, width, digest)
                .equals(saved.subject().get(CheckpointSubject.DATA))
            && saved.subject().entrySet().stream()
                .noneMatch(term -> PENALTY.matcher(term.toString()).matches())) {
          Map<String, String> subject = new LinkedHashMap<>(saved.subject());
          subject.put(
              CheckpointSubject.DATA,
              CheckpointSubject.describe(data, earlier.length, data.digest()));
          CheckpointFolder.write(
              storage,
              file.getPath(),
              new Checkpoint(
                  subject, saved.history(), saved.model().moved(earlier.length, j -> present[j])));
        }
      }
    } catch (IOException e) {
      throw InputFile.unreadable(name, e);
    }
  }
}
