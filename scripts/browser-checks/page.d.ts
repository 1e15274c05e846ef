// What the pages' scripts can count on beyond TypeScript's own description of a browser.

// biome-ignore-all lint/suspicious/noExplicitAny: the reason is given at each place.

// A selector or an id does not say what kind of element it finds, nor an event what it happened on. These are left
// untyped, rather than cast at every use. All that our own modules pass to each other is checked.
type PageEvent<E> = E & { target: any };

interface ParentNode {
  querySelector(selectors: string): any;
  querySelectorAll(selectors: string): NodeListOf<any>;
}

interface Document {
  getElementById(id: string): any;
  addEventListener<K extends keyof DocumentEventMap>(
    type: K,
    listener: (event: PageEvent<DocumentEventMap[K]>) => unknown,
    options?: AddEventListenerOptions,
  ): void;
  addEventListener(type: `htmx:${string}`, listener: (event: CustomEvent) => unknown): void;
}

interface HTMLElement {
  addEventListener<K extends keyof HTMLElementEventMap>(
    type: K,
    listener: (event: PageEvent<HTMLElementEventMap[K]>) => unknown,
    options?: AddEventListenerOptions,
  ): void;
}

// From static/vendor, by a script tag.
declare const Chart: any;
declare const htmx: any;
declare const TomSelect: any;
declare function SwaggerUIBundle(options: object): void;

// What only some browsers have.
declare class NDEFReader {
  addEventListener(type: "reading", listener: (event: { serialNumber: string }) => void): void;
  addEventListener(type: "readingerror", listener: () => void): void;
  scan(options: { signal?: AbortSignal }): Promise<void>;
}

interface Navigator {
  audioSession?: { type: string };
}

interface MediaTrackCapabilities {
  torch?: boolean;
}
