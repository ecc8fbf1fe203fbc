package example;

import dev.jgem.text.TextIndex;
import java.io.IOException;
import java.nio.file.Path;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** Starts the service. */
@SpringBootApplication
public class NotesApplication {
  public static void main(String[] args) {
    SpringApplication.run(NotesApplication.class, args);
  }

  /** Spring closes the index at shutdown, after the last request has ended. */
  @Bean
  TextIndex notes(@Value("${notes.folder}") String folder) throws IOException {
    TextIndex notes = TextIndex.openOrCreate(Path.of(folder));
    notes.index().warmUp();
    return notes;
  }
}
