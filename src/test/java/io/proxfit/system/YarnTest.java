package io.proxfit.system;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fits on a real ResourceManager and NodeManager, on loopback. */
@Tag("system")
class YarnTest {
  @TempDir Path scratch;

  private static String freeAddress() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return "127.0.0.1:" + socket.getLocalPort();
    }
  }

  private Path configure() throws IOException {
    Configuration site = new Configuration(false);
    for (String service :
        List.of(
            "resourcemanager",
            "resourcemanager.scheduler",
            "resourcemanager.resource-tracker",
            "resourcemanager.admin",
            "resourcemanager.webapp",
            "nodemanager",
            "nodemanager.localizer",
            "nodemanager.webapp")) {
      site.set("yarn." + service + ".address", freeAddress());
    }
    Map.of(
            "yarn.resourcemanager.hostname",
            "127.0.0.1",
            "yarn.nodemanager.hostname",
            "127.0.0.1",
            "yarn.nodemanager.local-dirs",
            scratch + "/local",
            "yarn.nodemanager.log-dirs",
            scratch + "/logs",
            "yarn.nodemanager.vmem-check-enabled",
            "false",
            "yarn.nodemanager.disk-health-checker.enable",
            "false",
            "yarn.resourcemanager.nodemanagers.heartbeat-interval-ms",
            "200",
            "yarn.scheduler.capacity.root.queues",
            "default",
            "yarn.scheduler.capacity.root.default.capacity",
            "100",
            "yarn.scheduler.capacity.maximum-am-resource-percent",
            "1")
        .forEach(site::set);
    Path folder = Files.createDirectory(scratch.resolve("conf"));
    try (OutputStream out = Files.newOutputStream(folder.resolve("yarn-site.xml"))) {
      site.writeXml(out);
    }
    return folder;
  }

  private Shell daemon(Map<String, String> environment, String type) throws IOException {
    return new Shell(
        scratch,
        environment,
        Shell.JAVA,
        "-Xmx512m",
        Shell.OPENS,
        "-Dlog4j2.configurationFile=org/apache/spark/log4j2-defaults.properties",
        "-cp",
        environment.get("HADOOP_CONF_DIR") + ":" + environment.get("SPARK_HOME") + "/jars/*",
        "org.apache.hadoop.yarn.server." + type);
  }

  @Test
  void bothSolversRunInBothModes() throws Exception {
    Path home = Shell.sparkHome("yarn");
    Map<String, String> environment =
        Map.of(
            "SPARK_HOME",
            home.toString(),
            "HADOOP_CONF_DIR",
            configure().toString(),
            "JAVA_HOME",
            System.getProperty("java.home"));
    try (Shell manager = daemon(environment, "resourcemanager.ResourceManager");
        Shell node = daemon(environment, "nodemanager.NodeManager")) {
      manager.awaitLine("Transitioned to active");
      node.awaitLine("Registered with ResourceManager");
      List<String> cluster =
          Stream.of(
                  "spark.yarn.jars=local:" + home + "/jars/*",
                  "spark.yarn.stagingDir=file:" + scratch + "/staging",
                  "spark.ui.enabled=false",
                  "spark.yarn.appMasterEnv.SPARK_LOCAL_IP=127.0.0.1",
                  "spark.executorEnv.SPARK_LOCAL_IP=127.0.0.1",
                  "spark.executor.instances=1",
                  "spark.yarn.report.interval=100ms",
                  "spark.executorEnv.JAVA_TOOL_OPTIONS=" + Shell.QUICK_JVM,
                  "spark.yarn.appMasterEnv.JAVA_TOOL_OPTIONS=" + Shell.QUICK_JVM,
                  "spark.executor.cores=2")
              .flatMap(setting -> Stream.of("--conf", setting))
              .collect(Collectors.toCollection(ArrayList::new));
      cluster.addAll(List.of("--master", "yarn"));
      Case.checkAllModes(scratch, environment, cluster);
    }
  }
}
