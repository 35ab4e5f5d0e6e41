import * as library from "korrelat";
import { provideFilesModule } from "../../../pkg/files.js";
import { faultsOf, type Reply, type Request } from "./jobs.ts";
import { pack } from "./packed.ts";

const reply = (message: Reply): void => self.postMessage(message);

self.onmessage = ({ data }: MessageEvent<Request>) => {
  if ("module" in data) {
    library.initSync({ module: data.module });
    return;
  }
  if ("filesModule" in data) {
    provideFilesModule(data.filesModule);
    return;
  }
  try {
    const job = library[data.name] as (...args: unknown[]) => unknown;
    // The listener is always the last parameter, and a function that has none ignores it.
    const listener = (news: number | [number, library.View]): void =>
      reply(typeof news === "number" ? { progress: news } : { part: [news[0], pack(news[1])] });
    reply({ value: job(...data.args, listener) });
  } catch (error) {
    const errors = faultsOf(error);
    reply(errors ? { errors } : { crashed: true });
  }
};
