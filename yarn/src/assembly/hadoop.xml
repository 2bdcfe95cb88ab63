<?xml version="1.0" encoding="UTF-8"?>
<!-- Unpacked over the main archive, it adds what bin/kindling needs for HDFS and YARN. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>hadoop</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib/hadoop</outputDirectory>
      <includes>
        <include>dev.kindling:kindling-yarn</include>
        <include>dev.kindling:kindling-hadoop</include>
      </includes>
    </dependencySet>
    <dependencySet>
      <outputDirectory>lib/hadoop</outputDirectory>
      <useTransitiveFiltering>true</useTransitiveFiltering>
      <includes>
        <include>org.apache.hadoop:*</include>
      </includes>
    </dependencySet>
  </dependencySets>
</assembly>
