package io.proxfit.cli;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.SessionSettings;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.internals.CoreInternals;
import io.proxfit.internals.KryoClasses;
import io.proxfit.storage.Storage;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where Spark runs. The launcher acts on most of these before the JVM starts. */
@SuppressWarnings(
    "UnusedVariable") // Declared here for --help, and so that the command accepts them.
final class SparkOptions {
  /** Held, because the JDK forgets a logger's level along with the logger. */
  private static final java.util.logging.Logger NETLIB =
      java.util.logging.Logger.getLogger("dev.ludovic.netlib");

  private static boolean quiet;

  @Option(
      names = "--master",
      paramLabel = "URL",
      description =
          "Submit to this cluster: spark://HOST:PORT or yarn. Default: embedded, on all cores.")
  private @Nullable String master;

  @Option(
      names = "--deploy-mode",
      paramLabel = "MODE",
      description = "Where the driver runs: client (default) or cluster.")
  private @Nullable String deployMode;

  @Option(
      names = "--conf",
      paramLabel = "KEY=VALUE",
      description = "A Spark setting; may be repeated.")
  private Map<String, String> conf = new LinkedHashMap<>();

  @Option(
      names = "--properties-file",
      paramLabel = "FILE",
      description = "A file of Spark settings, for --master.")
  private @Nullable String propertiesFile;

  @Option(
      names = "--driver-memory",
      paramLabel = "SIZE",
      description =
          "The driver's heap, such as 8g. Embedded default: half of the machine's memory.")
  private @Nullable String driverMemory;

  @Option(
      names = "--jars",
      paramLabel = "FILES",
      description = "Jars for the driver and the executors, separated by commas.")
  private @Nullable String jars;

  @Option(
      names = "--packages",
      paramLabel = "G:A:V",
      description = "Maven coordinates of such jars, separated by commas.")
  private @Nullable String packages;

  @Option(
      names = "--verbose",
      description = "Show the solver's choices, Spark's log, and stack traces.")
  private boolean verbose;

  /** A Spark session, which is stopped afterwards unless it was already running. */
  record Session(SparkSession spark, SessionSettings settings, @Nullable Thread hook)
      implements AutoCloseable {
    int cores() {
      return spark.sparkContext().defaultParallelism();
    }

    @Override
    public void close() {
      settings.close();
      if (hook != null
          && !org.apache.hadoop.util.ShutdownHookManager.get().isShutdownInProgress()) {
        Runtime.getRuntime().removeShutdownHook(hook);
        spark.stop();
      }
    }
  }

  /** A session that starts when it is first asked for. */
  final class OnDemand implements Supplier<SparkSession>, AutoCloseable {
    private final MessageSink voice;
    private final List<Source> data;
    private @Nullable Session session;

    private OnDemand(MessageSink voice, List<Source> data) {
      this.voice = voice;
      this.data = data;
    }

    @Override
    public SparkSession get() {
      if (session == null) {
        session = start(voice, "Interrupted.", data);
      }
      return session.spark();
    }

    @Override
    public void close() {
      if (session != null) {
        session.close();
      }
    }
  }

  OnDemand onDemand(MessageSink voice, List<Source> data) {
    return new OnDemand(voice, data);
  }

  static void setUpLogging(boolean verbose) {
    quiet = !verbose;
    if (quiet) {
      NETLIB.setLevel(java.util.logging.Level.OFF);
      System.getProperties()
          .putIfAbsent("log4j2.configurationFile", "io/proxfit/cli/quiet.properties");
    }
  }

  /** Has local mode serialise its messages as a cluster does, unless the user says otherwise. */
  void payForMessages() {
    conf.putIfAbsent(Jobs.BY_REFERENCE, "false");
  }

  private SparkConf configuration() {
    SparkConf configuration = new SparkConf();
    conf.forEach((key, value) -> configuration.setIfMissing(key, value));
    configuration
        .setIfMissing("spark.app.name", "Proxfit")
        .setIfMissing("spark.master", requireNonNullElse(master, "local[*]"));
    if (configuration.get("spark.master").matches("local(\\[.*)?")) {
      configuration
          .setIfMissing("spark.driver.host", "127.0.0.1")
          .setIfMissing("spark.driver.bindAddress", "127.0.0.1")
          .setIfMissing("spark.ui.enabled", "false")
          .setIfMissing("spark.driver.maxResultSize", "0")
          .setIfMissing("spark.sql.shuffle.partitions", "8");
    } else {
      // The number of partitions follows the cores, so the executors have to be there first.
      configuration.setIfMissing("spark.scheduler.minRegisteredResourcesRatio", "0.8");
    }
    KryoClasses.register(configuration);
    return configuration.setIfMissing("spark.ui.showConsoleProgress", "false");
  }

  /** Paths, as Spark will see them. This starts nothing. */
  Storage storage() {
    if (master == null && (propertiesFile != null || "cluster".equals(deployMode))) {
      throw new InvalidInputException(
          "--deploy-mode cluster and --properties-file need --master. Give it, or leave them out.");
    }
    if (quiet) {
      // Under spark-submit the log is already set up.
      Configurator.setRootLevel(Level.OFF);
    }
    SparkConf configuration = configuration();
    return new Storage(
        CoreInternals.hadoopConfiguration(configuration),
        configuration.get("spark.proxfit.workingDirectory", ""));
  }

  /** {@code farewell} is said if the run is interrupted, whereupon Spark cancels its jobs. */
  Session start(MessageSink voice, String farewell) {
    return start(voice, farewell, List.of());
  }

  /** The same, with the settings that some data needs. */
  Session start(MessageSink voice, String farewell, List<Source> data) {
    scala.Option<SparkSession> running = SparkSession.getDefaultSession();
    if (running.isDefined() && !running.get().sparkContext().isStopped()) {
      return new Session(running.get(), new SessionSettings(running.get()), null);
    }
    SparkConf configuration = configuration();
    data.forEach(source -> source.configure(configuration, storage()));
    SparkSession spark = SparkSession.builder().config(configuration).getOrCreate();
    Thread hook = new Thread(() -> voice.line(farewell));
    Runtime.getRuntime().addShutdownHook(hook);
    if (expectsExecutors(configuration)) {
      awaitExecutors(spark.sparkContext());
    }
    return new Session(spark, new SessionSettings(spark), hook);
  }

  /** Under dynamic allocation Spark asks for none until a task waits, unless some are to start. */
  static boolean expectsExecutors(SparkConf settings) {
    return !settings.getBoolean("spark.dynamicAllocation.enabled", false)
        || Stream.of(
                "dynamicAllocation.initialExecutors",
                "dynamicAllocation.minExecutors",
                "executor.instances")
            .anyMatch(key -> settings.getInt("spark." + key, 0) > 0);
  }

  /** A standalone master does not say how many executors to expect, so this waits for a lull. */
  private static void awaitExecutors(SparkContext context) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
    int seen = 0;
    while (!context.isLocal() && System.nanoTime() < deadline) {
      int executors = context.statusTracker().getExecutorInfos().length - 1;
      if (executors > 0 && executors == seen) {
        return;
      }
      seen = executors;
      java.util.concurrent.locks.LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(500));
    }
  }
}
