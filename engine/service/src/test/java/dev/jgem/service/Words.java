package dev.jgem.service;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A model in which each of a few words is an axis, so that MaxSim counts shared words. */
final class Words {
  static final List<String> KNOWN = List.of("cats", "purr", "dogs", "bark", "loudly");

  private Words() {}

  static TokenVectors encode(String text) {
    return TokenVectors.of(
        Arrays.stream(text.split(" "))
            .map(
                word -> {
                  float[] axis = new float[KNOWN.size()];
                  axis[KNOWN.indexOf(word)] = 1;
                  return axis;
                })
            .toArray(float[][]::new));
  }

  static Index index(Path folder, Document... documents) throws IOException {
    return Index.build(folder, KNOWN.size(), IndexOptions.defaults(), Stream.of(documents));
  }
}
