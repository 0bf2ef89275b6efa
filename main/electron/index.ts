import { installationAround } from "../installation";
import { PROJECT_FLAG } from "./channels";
import { startShell } from "./shell";

const project = process.argv.find((argument) => argument.startsWith(PROJECT_FLAG))?.slice(PROJECT_FLAG.length);

void startShell(installationAround(import.meta.dirname), project);
