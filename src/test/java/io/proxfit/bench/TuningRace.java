package io.proxfit.bench;

import java.nio.file.Path;

/** A Python CrossValidator on hashed ads, with only the class name changed. */
record TuningRace(Bench bench, long seed) {
  void print() throws Exception {
    String file = Path.of("target", "benchmark", "ads.parquet").toAbsolutePath().toString();
    new PipelineData(bench, seed)
        .named("300,000 hashed ads")
        .write()
        .mode("overwrite")
        .parquet(file);
    Bench.header(
        "Proxfit, s",
        "MLlib, s",
        "Ratio",
        "Proxfit's seconds in fits, and MLlib's",
        "Largest difference in a setting's AUC");
    Bench.row("%s", Bench.run(Bench.python(), "src/test/python/tuning_race.py", file).strip());
  }
}
