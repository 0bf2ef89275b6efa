import { memo, type MouseEvent, type ReactNode } from "react";
import Markdown, { type Components } from "react-markdown";
import rehypeSlug from "rehype-slug";
import remarkGfm from "remark-gfm";
import { Dialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import type { Page } from "./book";
import { placeOfLink, type Place } from "./sections";

const PICTURES = import.meta.glob<string>("../../docs/images/*.png", { query: "?url", import: "default", eager: true });

/** Keeps headings' ids apart from those of the window. */
export const ANCHOR_PREFIX = "manual-";

function enlarge(picture: ReactNode, title: string): void {
  void openDialog((close) => (
    <Dialog title={title} topic={null} width={1200} onClose={close}>
      <div className="manual-enlarged">{picture}</div>
    </Dialog>
  ));
}

interface PageViewProps {
  readonly page: Page;
  /** It must stay the same function: the page is parsed again whenever a prop changes. */
  readonly onGo: (place: Place) => void;
}

/** HTML in a page is dropped, and a link that leads out of the manual is only text. */
export const PageView = memo(function PageView({ page, onGo }: PageViewProps) {
  const components: Components = {
    a({ href = "", children }) {
      const place = placeOfLink(href, page.name);
      if (!place) return <>{children}</>;
      const follow = (event: MouseEvent) => {
        event.preventDefault();
        onGo(place);
      };
      return (
        <a href={`#${href}`} onClick={follow} onAuxClick={follow} draggable={false}>
          {children}
        </a>
      );
    },
    img({ src, alt = "" }) {
      const address: string | undefined = PICTURES[`../../docs/${src}`];
      if (!address) return <>{alt}</>;
      const picture = <img src={address} alt={alt} draggable={false} />;
      return (
        <button type="button" className="manual-picture" title="Enlarge" onClick={() => enlarge(picture, alt)}>
          {picture}
        </button>
      );
    },
    table: ({ children }) => (
      <div className="manual-table">
        <table>{children}</table>
      </div>
    ),
  };
  return (
    <Markdown
      skipHtml
      // A lone tilde is a formula's.
      remarkPlugins={[[remarkGfm, { singleTilde: false }]]}
      rehypePlugins={[[rehypeSlug, { prefix: ANCHOR_PREFIX }]]}
      components={components}
    >
      {page.markdown}
    </Markdown>
  );
});
