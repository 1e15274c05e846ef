// IndexedDB, as promises. Its version and stores must outlast releases: scans may be waiting in it.

const LONGEST_OPENING_MS = 5000; // Safari has been known never to answer.

/** @type {Promise<IDBDatabase> | undefined} */
let opened;

function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("stagedoor", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("scans", { keyPath: "nonce" });
      request.result.createObjectStore("bundles");
    };
    request.onsuccess = () => {
      request.result.onclose = () => (opened = undefined);
      resolve(request.result);
    };
    request.onerror = () => reject(request.error);
    setTimeout(() => reject(new Error("IndexedDB did not open.")), LONGEST_OPENING_MS);
  });
}

/**
 * Resolves once it is on the disk, with the result of the request that `work` returns.
 * @param {"scans" | "bundles"} name
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest | void} work
 */
export async function transact(name, mode, work) {
  try {
    opened ??= open();
    const durability = name === "scans" ? "strict" : "relaxed";
    const transaction = (await opened).transaction(name, mode, { durability });
    const request = work(transaction.objectStore(name));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request ? request.result : undefined);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    opened = undefined; // Phones close the connection while the page is in the background.
    throw error;
  }
}
