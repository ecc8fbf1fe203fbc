<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.jgem</groupId>
    <artifactId>jgem-parent</artifactId>
    <version>1.0.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>jgem-layout-spec</artifactId>
  <description>The bytes of a jgem index, in memory and on disk</description>

  <properties>
    <api.skip>true</api.skip>
  </properties>
</project>
