import "./no-eval";
import "@fontsource-variable/inter/wght.css";
import "dockview-react/dist/styles/dockview.css";
import "./styles/index.css";
import { createRoot } from "react-dom/client";
import { messageOf } from "../core/errors";
import { connect } from "./bridge/connect";
import { App } from "./shell/App";
import { startSession } from "./shell/start";
import { Empty } from "./ui/Notice";

const root = createRoot(document.getElementById("root") as HTMLElement);

connect()
  .then(startSession)
  .then(
    () => root.render(<App />),
    (error: unknown) => root.render(<Empty title="This window cannot reach Lodemap">{messageOf(error)}</Empty>),
  );
