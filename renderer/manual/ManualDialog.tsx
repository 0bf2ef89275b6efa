import { ArrowLeft, List } from "lucide-react";
import { useCallback, useLayoutEffect, useMemo, useRef, useState } from "react";
import { useSession } from "../state/project";
import { IconButton } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { SearchInput } from "../ui/inputs";
import { Empty } from "../ui/Notice";
import { bookOf, CONTENTS, placeOfTopic, searchBook, type Book, type Finding, type Page } from "./book";
import "./manual.css";
import { markWords } from "./marks";
import type { Topic } from "./open-manual";
import { ANCHOR_PREFIX, PageView } from "./PageView";
import type { Place } from "./sections";

const MOST_FINDINGS = 30;

/** A place, with the words that led to it and how far the reader has since scrolled. */
interface Visit extends Place {
  readonly found?: string;
  scrollTop?: number;
}

/** It outlives the dialog, so that the manual opens where it was left. */
let lastTrail: readonly Visit[] = [{ page: CONTENTS, anchor: "" }];

type Go = (visit: Visit) => void;

function Outline({ book, current, onGo }: { book: Book; current: Page; onGo: Go }) {
  const nav = useRef<HTMLElement>(null);
  useLayoutEffect(
    () => void nav.current?.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" }),
    [current],
  );
  return (
    <nav ref={nav} aria-label="Pages">
      {book.parts.map(({ title, entries }) => (
        <section key={title}>
          <h3>{title}</h3>
          {entries.map(({ label, page }) => (
            <div key={page.name}>
              <button
                type="button"
                aria-current={page === current ? "page" : undefined}
                onClick={() => onGo({ page: page.name, anchor: "" })}
              >
                {label}
              </button>
              {(page === current ? page.sections : [])
                .filter(({ level }) => level === 2)
                .map((section) => (
                  <button
                    key={section.anchor}
                    type="button"
                    className="manual-section"
                    onClick={() => onGo({ page: page.name, anchor: section.anchor })}
                  >
                    {section.heading}
                  </button>
                ))}
            </div>
          ))}
        </section>
      ))}
    </nav>
  );
}

function Findings({ findings, onChoose }: { findings: readonly Finding[]; onChoose: (finding: Finding) => void }) {
  if (findings.length === 0) return <Empty title="Nothing found">Try fewer words, or another name for it.</Empty>;
  return findings.map((finding) => {
    const { page, section, excerpt } = finding;
    return (
      <button
        key={`${page.name}#${section.anchor}`}
        type="button"
        className="manual-finding"
        onClick={() => onChoose(finding)}
      >
        <span>
          <strong>{section.heading}</strong> {section.level > 1 && <span className="faint">in {page.title}</span>}
        </span>
        <span className="faint">{excerpt}</span>
      </button>
    );
  });
}

/** Pictures push the text down as they load, so the heading is found again when they have. */
function scrollTo(article: HTMLElement, { anchor, scrollTop }: Visit): () => void {
  const scroll = () => {
    const heading = document.getElementById(ANCHOR_PREFIX + anchor);
    article.scrollTop = scrollTop ?? (heading ? heading.offsetTop - 12 : 0);
  };
  scroll();
  article.addEventListener("load", scroll, true);
  return () => article.removeEventListener("load", scroll, true);
}

export function ManualDialog({ topic, modal, onClose }: { topic?: Topic; modal: boolean; onClose: () => void }) {
  const operations = useSession((session) => session.operations);
  const book = useMemo(() => bookOf(operations), [operations]);
  const [trail, setTrail] = useState(() => (topic ? [...lastTrail, placeOfTopic(topic)] : lastTrail));
  const [query, setQuery] = useState("");
  const article = useRef<HTMLElement>(null);
  const visit: Visit = trail[trail.length - 1];
  const page = (book.pages.get(visit.page) ?? book.pages.get(CONTENTS)) as Page;
  const searching = query.trim() !== "";
  const findings = useMemo(
    () => (searching ? searchBook(book, query).slice(0, MOST_FINDINGS) : []),
    [book, query, searching],
  );

  const go = useCallback<Go>((next) => {
    setTrail((before) => [...before, next]);
    setQuery("");
    // The link that was followed is gone, and the keys should scroll the page.
    article.current?.focus();
  }, []);
  const choose = ({ section }: Finding) => go({ page: section.page, anchor: section.anchor, found: query });

  useLayoutEffect(() => void (lastTrail = trail), [trail]);
  useLayoutEffect(() => {
    if (!article.current) return;
    markWords(article.current, searching ? query : (visit.found ?? ""));
    return scrollTo(article.current, searching ? { page: "", anchor: "" } : visit);
  }, [visit, query, searching]);

  return (
    <Dialog
      title="Manual"
      topic={null}
      width={800}
      modal={modal}
      onClose={onClose}
      onSubmit={() => findings[0] && choose(findings[0])}
    >
      <div className="manual">
        <div className="manual-bar row">
          <IconButton
            icon={ArrowLeft}
            label="Back"
            disabled={!searching && trail.length < 2}
            onClick={() => (searching ? setQuery("") : setTrail(trail.slice(0, -1)))}
          />
          <IconButton icon={List} label="Contents" onClick={() => go({ page: CONTENTS, anchor: "" })} />
          <SearchInput label="Search the manual" value={query} onChange={setQuery} />
        </div>
        <Outline book={book} current={page} onGo={go} />
        <article
          ref={article}
          tabIndex={0}
          aria-label={searching ? "Found" : page.title}
          onScroll={({ currentTarget }) => searching || (visit.scrollTop = currentTarget.scrollTop)}
        >
          {searching ? (
            <Findings findings={findings} onChoose={choose} />
          ) : (
            <PageView key={page.name} page={page} onGo={go} />
          )}
        </article>
      </div>
    </Dialog>
  );
}
