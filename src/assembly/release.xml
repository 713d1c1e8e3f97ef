<?xml version="1.0" encoding="UTF-8"?>
<!-- The release archive. The launcher uses its pom.xml to fetch Spark where SPARK_HOME is not set. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>release</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <files>
    <file>
      <source>${project.build.directory}/proxfit.jar</source>
      <outputDirectory>lib</outputDirectory>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <includes>
        <include>README.md</include>
        <include>CHANGELOG.md</include>
        <include>LICENSE</include>
        <include>pom.xml</include>
        <include>mvnw</include>
        <include>.mvn/**</include>
        <include>submit/**</include>
        <include>docs/**</include>
        <include>notebooks/**</include>
        <include>data-samples/**</include>
      </includes>
      <excludes>
        <exclude>submit/benchmark</exclude>
      </excludes>
    </fileSet>
  </fileSets>
</assembly>
