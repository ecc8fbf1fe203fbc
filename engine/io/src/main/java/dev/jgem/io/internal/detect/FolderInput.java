package dev.jgem.io.internal.detect;

import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorSource;
import dev.jgem.io.internal.arrays.ArrayLayouts;
import dev.jgem.io.internal.arrays.ArraySet;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.JoinedItemReader;
import dev.jgem.io.internal.items.MappedItems;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Decides whether a folder holds arrays, a data set or documents, and opens it. */
final class FolderInput {
  /** The files that belong to a folder of arrays. */
  private static final String OF_ARRAYS =
      ".*\\.npy|.*(ids?|no|names)\\.(txt|json)|metadata\\.jsonl";

  /** The front matter of a Hugging Face data set's card. */
  private static final Pattern CARD = Pattern.compile("(?ms)\\A---.*^(dataset_info|configs):");

  private final FolderContents contents;
  private final ItemKind kind;
  private final ReadSettings settings;

  private FolderInput(FolderContents contents, ItemKind kind, ReadSettings settings) {
    this.contents = contents;
    this.kind = kind;
    this.settings = settings;
  }

  static ItemReader open(Path folder, ItemKind kind, ReadSettings settings) throws IOException {
    return new FolderInput(new FolderContents(folder), kind, settings).open();
  }

  private ItemReader open() throws IOException {
    if (hasAtTop(".*\\.npy")) {
      reportUnread(file -> file.isAtTop() && file.isNamed(OF_ARRAYS));
      return ArrayLayouts.open(ArraySet.ofFolder(contents.folder), kind, settings);
    }
    List<FolderContents.Entry> parts = DataSetFiles.atTop(contents, kind);
    if (!parts.isEmpty()) {
      return dataSet(parts);
    }
    List<FolderContents.Entry> pickles =
        contents.matching(file -> file.isAtTop() && file.isNamed(".*\\.(pt|pth|pkl)"));
    if (!pickles.isEmpty()) {
      throw InputFiles.pickled(pickles.getFirst().path().toString());
    }
    List<FolderContents.Entry> documents =
        kind == ItemKind.QUERY
            ? List.of()
            : contents.matching(file -> DocumentFolder.formatOf(file) != null);
    if (documents.stream().allMatch(this::mayAccompanyData) || isHuggingFaceDataSet()) {
      parts = DataSetFiles.anywhere(contents, kind);
      if (!parts.isEmpty()) {
        return dataSet(parts);
      }
      refuseNestedArrays();
    }
    if (documents.isEmpty()) {
      throw InputFiles.invalid(
          contents.folder,
          "has no vectors.npy and lengths.npy, and no other file of vectors or text that jgem reads; it has "
              + UsualNames.listed(
                  contents.files.stream().map(FolderContents.Entry::relative).toList()));
    }
    return DocumentFolder.open(contents, settings);
  }

  private boolean mayAccompanyData(FolderContents.Entry document) {
    return document.isBoilerplate()
        || document.isNamed(OF_ARRAYS)
        || (document.isAtTop()
            && document.isNamed(".*\\.txt")
            && DataSetFiles.isForOtherUse(document, kind));
  }

  private boolean hasAtTop(String pattern) {
    return contents.files.stream().anyMatch(file -> file.isAtTop() && file.isNamed(pattern));
  }

  private boolean isHuggingFaceDataSet() throws IOException {
    Path card = contents.folder.resolve("README.md");
    return hasAtTop("dataset_(infos?|dict)\\.json")
        || (Files.isRegularFile(card) && CARD.matcher(FormatDetector.head(card, 1 << 16)).find());
  }

  /** Without this, a folder of vector folders would become an index of its README or its ids. */
  private void refuseNestedArrays() {
    List<String> folders =
        contents.matching(file -> file.isNamed(".*\\.npy") && !file.isAtTop()).stream()
            .map(file -> file.relative().substring(0, file.relative().lastIndexOf('/')))
            .distinct()
            .toList();
    if (!folders.isEmpty()) {
      throw InputFiles.invalid(
          contents.folder,
          "has its arrays in "
              + UsualNames.listed(folders)
              + "; give one of those folders as the input");
    }
  }

  private ItemReader dataSet(List<FolderContents.Entry> parts) throws IOException {
    reportUnread(Set.copyOf(parts)::contains);
    boolean hasSplits =
        parts.stream().flatMap(part -> DataSetFiles.split(part).stream()).distinct().count() > 1;
    List<ItemReader.Source> sources = new ArrayList<>();
    for (FolderContents.Entry part : parts) {
      Map<String, Object> fromPath = DataSetFiles.partitions(part);
      DataSetFiles.split(part)
          .filter(_ -> hasSplits)
          .ifPresent(split -> fromPath.putIfAbsent("split", split));
      sources.add(() -> withFields(FormatDetector.file(part.path(), kind, settings), fromPath));
    }
    return sources.size() == 1
        ? sources.getFirst().open()
        : new JoinedItemReader(sources, 0, VectorSource.UNKNOWN_SIZE);
  }

  private static ItemReader withFields(ItemReader items, Map<String, Object> added) {
    return added.isEmpty()
        ? items
        : new MappedItems(
            items,
            items.dimensions(),
            item -> {
              Map<String, Object> fields = new LinkedHashMap<>(item.fields());
              added.forEach(fields::putIfAbsent);
              return item.named(item.id(), fields);
            });
  }

  /** Reports the files beside the data. They may be what the user meant to index. */
  private void reportUnread(Predicate<FolderContents.Entry> isRead) {
    if (kind == ItemKind.DOCUMENT) {
      List<FolderContents.Entry> unread = contents.matching(isRead.negate());
      List<FolderContents.Entry> unexpected =
          unread.stream()
              .filter(
                  file ->
                      !file.isBoilerplate()
                          && (DocumentFolder.formatOf(file) == null
                              ? !DataSetFiles.isForOtherUse(file, kind)
                              : !mayAccompanyData(file)))
              .toList();
      contents.reportLeftOut(unexpected, "and read only its data files", settings.log());
      List<String> expected =
          unread.stream()
              .filter(Predicate.not(Set.copyOf(unexpected)::contains))
              .map(FolderContents.Entry::relative)
              .toList();
      settings
          .log()
          .leftOut("the data set's other files, " + UsualNames.listed(expected), expected.size());
    }
  }
}
