// On the sign-in page: whoever has signed out loses the bundles that their sign-in fetched. Waiting scans stay.
import { transact } from "./database.js";

const SIGNED_IN_PAGES = IDBKeyRange.bound(["/festivals/"], ["/festivals/\uffff"]);

const databases = (await indexedDB.databases?.().catch(() => [])) ?? [{ name: "stagedoor" }];
if (databases.some(({ name }) => name === "stagedoor"))
  await transact("bundles", "readwrite", (store) => store.delete(SIGNED_IN_PAGES));
