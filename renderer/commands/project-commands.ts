import {
  BookOpen,
  FilePlus,
  FolderOpen,
  Frame,
  Keyboard,
  Package,
  Redo2,
  RefreshCw,
  Save,
  Search,
  Settings,
  Undo2,
} from "lucide-react";
import { openReport } from "../report/open-report";
import { chooseStudyArea } from "../layers/StudyAreaDialog";
import { openManual } from "../manual/open-manual";
import { rerunSteps } from "../operations/actions";
import { showAbout, showShortcuts } from "../shell/help-dialogs";
import { focusLocator } from "../shell/Locator";
import * as actions from "../shell/project-actions";
import { showProjectProperties } from "../shell/ProjectDialog";
import { currentProject } from "../state/project";
import { always, type Command } from "./command";

const travel = (way: "undo" | "redo", title: string): Omit<Command, "icon" | "shortcuts"> => ({
  id: `edit.${way}`,
  title,
  liveTitle: () => [title, currentProject()?.[way]].filter(Boolean).join(": "),
  enabled: () => actions.canTravel(way),
  run: () => actions.travel(way),
});

export const projectCommands = (): Command[] => [
  {
    id: "project.new",
    title: "New project",
    icon: FilePlus,
    shortcuts: ["Ctrl+N"],
    enabled: always,
    run: actions.newProject,
  },
  {
    id: "project.open",
    title: "Open project or recipe…",
    icon: FolderOpen,
    shortcuts: ["Ctrl+O"],
    enabled: always,
    run: actions.chooseProject,
  },
  { id: "project.save", title: "Save", icon: Save, shortcuts: ["Ctrl+S"], run: actions.save },
  { id: "project.save-as", title: "Save as…", shortcuts: ["Ctrl+Shift+S"], run: actions.saveAs },
  { id: "project.pack", title: "Pack the sources into the project", icon: Package, run: actions.pack },
  { id: "project.report", title: "Write report…", run: openReport },
  { id: "project.recipe", title: "Export as recipe…", run: actions.exportRecipe },
  {
    id: "project.properties",
    title: "Project properties…",
    icon: Settings,
    shortcuts: ["Ctrl+Shift+P"],
    run: showProjectProperties,
  },
  { id: "project.close", title: "Close project", run: actions.closeProject },
  { id: "project.quit", title: "Quit", shortcuts: ["Ctrl+Q"], enabled: always, run: actions.quit },
  { ...travel("undo", "Undo"), icon: Undo2, shortcuts: ["Ctrl+Z"] },
  { ...travel("redo", "Redo"), icon: Redo2, shortcuts: ["Ctrl+Shift+Z", "Ctrl+Y"] },
  { id: "analysis.study-area", title: "Set the study area…", icon: Frame, run: chooseStudyArea },
  {
    id: "analysis.rerun",
    title: "Run all that is out of date",
    icon: RefreshCw,
    shortcuts: ["F5"],
    enabled: () => currentProject()?.steps.some(({ stale }) => stale) ?? false,
    run: () => rerunSteps(),
  },
  { id: "help.manual", title: "Manual", icon: BookOpen, shortcuts: ["F1"], enabled: always, run: () => openManual() },
  { id: "help.tutorial", title: "Tutorial", enabled: always, run: () => openManual("tutorial") },
  { id: "help.choosing", title: "Which method to use", enabled: always, run: () => openManual("choosing") },
  { id: "help.operations", title: "Operation reference", enabled: always, run: () => openManual("operations") },
  {
    id: "help.locator",
    title: "Find anything",
    icon: Search,
    shortcuts: ["Ctrl+K"],
    enabled: always,
    run: focusLocator,
  },
  {
    id: "help.shortcuts",
    title: "Keyboard shortcuts",
    icon: Keyboard,
    shortcuts: ["Shift+F1"],
    enabled: always,
    run: showShortcuts,
  },
  { id: "help.about", title: "About Lodemap", enabled: always, run: showAbout },
];
