package dev.jgem.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KeyTableTest {
  private final Random random = new Random(1);

  /** Returns a random key made of few distinct bytes, so that keys repeat and share prefixes. */
  private byte[] key() {
    byte[] key = new byte[random.nextInt(12)];
    for (int i = 0; i < key.length; i++) {
      key[i] = (byte) (random.nextInt(4) == 0 ? 0xFF : 0);
    }
    return key;
  }

  @Test
  void laterAddsDoNotChangeAView() {
    KeyTable table = new KeyTable(Arena.ofAuto());
    List<byte[]> keys = new ArrayList<>();
    List<KeyTable.View> views = new ArrayList<>();
    for (int value = 0; value < 1500; value++) {
      views.add(table.view());
      keys.add(key());
      table.add(keys.getLast(), value);
    }
    for (int count = 0; count < views.size(); count++) {
      byte[] from = key();
      byte[] to = key();
      List<Integer> found = new ArrayList<>();
      views.get(count).forEachValue(from, to, found::add);
      assertThat(found.stream().mapToInt(i -> i).sorted().toArray())
          .isEqualTo(
              IntStream.range(0, count)
                  .filter(
                      i ->
                          Arrays.compareUnsigned(keys.get(i), from) >= 0
                              && Arrays.compareUnsigned(keys.get(i), to) < 0)
                  .toArray());
      assertThat(views.get(count).last(from))
          .isEqualTo(
              IntStream.range(0, count)
                  .filter(i -> Arrays.equals(keys.get(i), from))
                  .max()
                  .orElse(KeyTable.NONE));
    }
  }
}
