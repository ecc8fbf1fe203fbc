package example;

import dev.jgem.Filter;
import dev.jgem.Hit;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.io.Text;
import dev.jgem.text.TextIndex;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Stores, deletes and searches notes over HTTP. */
@RestController
class NotesController {
  private static final int PAGE_SIZE = 10;
  private static final int MAX_PAGE = 100;

  private final TextIndex notes;
  private final Duration timeout;

  record Note(@Nullable String text, @Nullable String topic) {}

  /** A note that was found, with its best passage. */
  record Match(String id, float score, String passage) {}

  /** A page of matches. If it is partial, the timeout came first, and better ones may exist. */
  record Page(List<Match> matches, boolean partial) {}

  NotesController(TextIndex notes, @Value("${notes.timeout}") Duration timeout) {
    this.notes = notes;
    this.timeout = timeout;
  }

  /** Stores a note in place of any earlier one. It is durable when the response is sent. */
  @PutMapping("/notes/{id}")
  Map<String, Integer> put(@PathVariable String id, @RequestBody Note note) throws IOException {
    Map<String, Object> fields = new HashMap<>();
    fields.put(Text.BODY, Objects.requireNonNullElse(note.text(), ""));
    if (note.topic() != null) {
      fields.put("topic", note.topic());
    }
    return Map.of("passages", notes.add(List.of(new Text(id, fields))));
  }

  @DeleteMapping("/notes/{id}")
  void delete(@PathVariable String id) throws IOException {
    if (notes.delete(id) == 0) {
      throw new ResponseStatusException(HttpStatus.NOT_FOUND, "no note has this id");
    }
  }

  @GetMapping("/search")
  Page search(
      @RequestParam String q,
      @RequestParam Optional<String> topic,
      @RequestParam(defaultValue = "0") int page) {
    if (page < 0 || page > MAX_PAGE) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, "page must be from 0 to " + MAX_PAGE);
    }
    SearchOptions.Builder options =
        SearchOptions.builder()
            .k(PAGE_SIZE)
            .offset(page * PAGE_SIZE)
            .groupBy(Text.PARENT, 1)
            .normalize(true)
            .includeMetadata(true)
            .timeout(timeout);
    // The user's words go into the filter as a value, and are never parsed as an expression.
    topic.ifPresent(value -> options.filter(Filter.equalTo("topic", value)));
    SearchResult result = notes.search(q, options.build());
    return new Page(result.hits().stream().map(NotesController::match).toList(), result.partial());
  }

  private static Match match(Hit hit) {
    return new Match(
        String.valueOf(hit.metadata().get(Text.PARENT)),
        hit.score(),
        String.valueOf(hit.metadata().get(Text.BODY)));
  }

  @ExceptionHandler
  ProblemDetail refuse(InvalidInputException refusal) {
    return ProblemDetail.forStatusAndDetail(HttpStatus.BAD_REQUEST, refusal.getMessage());
  }
}
