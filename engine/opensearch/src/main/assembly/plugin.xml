<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>plugin</id>
  <formats>
    <format>zip</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <files>
    <file>
      <source>src/main/assembly/plugin-descriptor.properties</source>
      <filtered>true</filtered>
    </file>
    <file>
      <source>../../LICENSE</source>
    </file>
  </files>
  <dependencySets>
    <dependencySet>
      <scope>runtime</scope>
      <!-- The node has its own Lucene, and refuses a plug-in that brings another. -->
      <excludes>
        <exclude>org.apache.lucene:*</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
