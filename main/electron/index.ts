import { installationAround } from "../installation";
import { projectIn } from "./opening";
import { startShell } from "./shell";

void startShell(installationAround(import.meta.dirname), projectIn(process.argv));
