<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.jgem</groupId>
    <artifactId>jgem-parent</artifactId>
    <version>1.0.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>jgem-core</artifactId>
  <description>The jgem library</description>

  <dependencies>
    <dependency>
      <groupId>dev.jgem</groupId>
      <artifactId>jgem-layout-spec</artifactId>
    </dependency>
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <!-- Tests run on the class path, and read the log through a JDK module that the library does not need. -->
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <useModulePath>false</useModulePath>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- In this order the slowest classes start early, so both JVMs finish at about the same time. -->
          <execution>
            <id>default-test</id>
            <configuration>
              <forkCount>2</forkCount>
              <runOrder>alphabetical</runOrder>
            </configuration>
          </execution>
          <!-- The widths of AVX2 and NEON, and a JVM without the Vector API. -->
          <execution>
            <id>256-bits</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${test.jvm.options} -XX:MaxVectorSize=32 -Djgem.test.maxBits=256</argLine>
              <test>*KernelsTest,KernelHandoverTest,EdgeCaseTest</test>
              <reportNameSuffix>256-bits</reportNameSuffix>
            </configuration>
          </execution>
          <execution>
            <id>128-bits</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${test.jvm.options} -XX:MaxVectorSize=16 -Djgem.test.maxBits=128</argLine>
              <test>*KernelsTest,KernelHandoverTest,EdgeCaseTest</test>
              <reportNameSuffix>128-bits</reportNameSuffix>
            </configuration>
          </execution>
          <execution>
            <id>scalar</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>-Xmx1g</argLine>
              <test>EdgeCaseTest</test>
              <reportNameSuffix>scalar</reportNameSuffix>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
