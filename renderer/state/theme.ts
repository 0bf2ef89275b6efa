import { create } from "zustand";
import { call } from "./api";

export type Theme = "light" | "dark";
export type ThemeChoice = Theme | "system";

export const FONT_FAMILY = '"Inter Variable", system-ui, sans-serif';

export const useThemeStore = create<{ choice: ThemeChoice; theme: Theme }>(() => ({
  choice: "system",
  theme: "light",
}));

export const useTheme = (): Theme => useThemeStore((state) => state.theme);

const systemIsDark = () => matchMedia("(prefers-color-scheme: dark)");

function apply(choice: ThemeChoice): void {
  const theme = choice === "system" ? (systemIsDark().matches ? "dark" : "light") : choice;
  document.documentElement.dataset.theme = theme;
  useThemeStore.setState({ choice, theme });
}

export function startTheme(preference: unknown): void {
  apply(preference === "light" || preference === "dark" ? preference : "system");
  systemIsDark().addEventListener("change", () => apply(useThemeStore.getState().choice));
}

export async function chooseTheme(choice: ThemeChoice): Promise<void> {
  apply(choice);
  await call("app.setPreference", { key: "theme", value: choice });
}
