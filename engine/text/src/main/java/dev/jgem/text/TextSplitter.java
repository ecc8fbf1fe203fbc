package dev.jgem.text;

import dev.jgem.io.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Cuts documents into passages by a model's own tokens, so that the model reads each one whole. */
record TextSplitter(ModelTokenizer tokenizer, ModelConfig.Side limits) {
  /** A passage takes at most this many chars for each token, so that no more are tokenized. */
  private static final int MAX_CHARS_PER_TOKEN = 16;

  private static final Pattern SENTENCE_END = Pattern.compile("[.!?][\"')\\]”’]?(?=\\s)|[。！？\\n]");
  private static final Pattern WORD_END = Pattern.compile("\\S(?=\\s)");

  List<Text> split(Text document) {
    Map<String, Object> fields = new LinkedHashMap<>(document.fields());
    Object ownParent = fields.put(Text.PARENT, document.id());
    if (ownParent != null && !ownParent.equals(document.id())) {
      fields.putIfAbsent("original_" + Text.PARENT, ownParent);
    }
    if (!tokenizer.sequence(document.content(), limits).cut()) {
      return List.of(new Text(document.id(), fields));
    }
    String title = fields.get(Text.TITLE) instanceof String words ? words + " " : "";
    String body = fields.get(Text.BODY) instanceof String words ? words : "";
    if (tokenizer.sequence(title, limits).positions().size() > limits.length() / 2) {
      // So long a title would leave the passages no room, so it is split with the body.
      body = document.content();
      title = "";
      fields.remove(Text.TITLE);
    }
    List<Text> passages = new ArrayList<>();
    for (int start = 0; start < body.length(); ) {
      int end = start + passageLength(title, window(body, start), body.length() - start);
      String words = body.substring(start, end).strip();
      if (!words.isEmpty()) {
        fields.put(Text.BODY, words);
        passages.add(new Text(document.id() + "#" + (passages.size() + 1), fields));
      }
      start = end;
    }
    return passages;
  }

  private String window(String body, int start) {
    int end = (int) Math.min(body.length(), start + (long) MAX_CHARS_PER_TOKEN * limits.length());
    return body.substring(
        start, end < body.length() && Character.isLowSurrogate(body.charAt(end)) ? end - 1 : end);
  }

  /** Returns how many chars of the window the next passage takes, which is at least one. */
  private int passageLength(String title, String window, int remaining) {
    ModelTokenizer.Sequence read = tokenizer.sequence(title + window, limits);
    if (!read.cut() && window.length() == remaining) {
      return remaining;
    }
    int fitting =
        read.cut()
            ? read.positions().stream().mapToInt(position -> position.token().end()).max().orElse(0)
                - title.length()
            : window.length();
    int most = Math.max(fitting, window.offsetByCodePoints(0, 1));
    for (Pattern boundary : List.of(SENTENCE_END, WORD_END)) {
      int end =
          boundary
              .matcher(window)
              .region(most / 2, most)
              .useTransparentBounds(true)
              .results()
              .mapToInt(MatchResult::end)
              .max()
              .orElse(0);
      if (end > 0) {
        return end;
      }
    }
    return most;
  }
}
