export function provideFilesModule(module: WebAssembly.Module): void;
