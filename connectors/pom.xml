<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.kindling</groupId>
    <artifactId>kindling-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>kindling-connectors</artifactId>
  <packaging>pom</packaging>
  <description>Outside data as RDDs: an artifact for each system.</description>

  <modules>
    <module>jdbc</module>
    <module>hadoop</module>
    <module>hbase</module>
    <module>cassandra</module>
  </modules>

  <properties>
    <hadoop.version>3.5.0</hadoop.version>
    <hbase.version>2.6.4-hadoop3</hbase.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.kindling</groupId>
      <artifactId>kindling</artifactId>
    </dependency>
  </dependencies>
</project>
