package io.proxfit.training;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Round;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * A fit's progress as it is stored: "PXCK", the format version, what is being fitted, the history,
 * the model in the units of the input, and a CRC-32 of all that.
 *
 * @param subject the data and the settings that a resumed run must share, by the names users know
 */
record Checkpoint(Map<String, String> subject, List<Round> history, LinearModel model) {
  static final int FORMAT = 1;
  private static final int MAGIC = 0x5058434b;

  Round last() {
    return history.get(history.size() - 1);
  }

  void write(OutputStream stream) throws IOException {
    CheckedOutputStream checked = new CheckedOutputStream(stream, new CRC32());
    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(checked, 1 << 16));
    out.writeInt(MAGIC);
    out.writeInt(FORMAT);
    out.writeInt(subject.size());
    for (Map.Entry<String, String> entry : subject.entrySet()) {
      out.writeUTF(entry.getKey());
      out.writeUTF(entry.getValue());
    }
    out.writeInt(history.size());
    for (Round round : history) {
      out.writeInt(round.round());
      out.writeLong(round.examples());
      out.writeDouble(round.seconds());
      out.writeDouble(round.objective());
      out.writeDouble(requireNonNullElse(round.dualityGap(), Double.NaN));
    }
    out.writeInt(model.width());
    out.writeInt(model.outputs());
    out.writeInt(model.features().length);
    for (int feature : model.features()) {
      out.writeInt(feature);
    }
    for (int k = 0; k < model.outputs(); k++) {
      out.writeDouble(model.intercepts()[k]);
      for (double value : model.values()[k]) {
        out.writeDouble(value);
      }
    }
    out.flush();
    out.writeInt((int) checked.getChecksum().getValue());
    out.flush();
  }

  /** Whether the file of this length ends in the checksum of the rest. Refuses a newer format. */
  static boolean isWhole(InputStream stream, long length, String name) throws IOException {
    CheckedInputStream checked = new CheckedInputStream(stream, new CRC32());
    DataInputStream in = new DataInputStream(checked);
    if (length < 3 * Integer.BYTES || in.readInt() != MAGIC) {
      return false;
    }
    int format = in.readInt();
    if (format > FORMAT && format < 1000) {
      throw new InvalidInputException(
          "%s has format version %d, from a newer Proxfit; this one reads up to version %d. Upgrade"
              + " Proxfit, or use another {checkpoint} folder.",
          name, format, FORMAT);
    }
    org.apache.commons.io.IOUtils.skipFully(in, length - 3 * Integer.BYTES);
    int expected = (int) checked.getChecksum().getValue();
    return in.readInt() == expected;
  }

  /** Reads a file that {@link #isWhole}. */
  static Checkpoint read(InputStream stream) throws IOException {
    DataInputStream in = new DataInputStream(new BufferedInputStream(stream, 1 << 16));
    in.skipNBytes(2 * Integer.BYTES);
    Map<String, String> subject = new LinkedHashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      subject.put(in.readUTF(), in.readUTF());
    }
    List<Round> history = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      int round = in.readInt();
      long examples = in.readLong();
      double seconds = in.readDouble();
      double objective = in.readDouble();
      double gap = in.readDouble();
      history.add(new Round(round, examples, seconds, objective, Double.isNaN(gap) ? null : gap));
    }
    int width = in.readInt();
    double[] intercepts = new double[in.readInt()];
    int[] features = new int[in.readInt()];
    for (int q = 0; q < features.length; q++) {
      features[q] = in.readInt();
    }
    double[][] values = new double[intercepts.length][features.length];
    for (int k = 0; k < intercepts.length; k++) {
      intercepts[k] = in.readDouble();
      for (int q = 0; q < features.length; q++) {
        values[k][q] = in.readDouble();
      }
    }
    return new Checkpoint(subject, history, new LinearModel(width, features, values, intercepts));
  }
}
