/** DELETE FILE. */
import { In } from "../abi";
import { INPUT, SUCCESS } from "./constants";
import { asFile, beginOpen, openFailure } from "./file";
import { removePath } from "./paths";

export function deleteFile(connector: usize, name: In, length: i32): i32 {
  const file = asFile(connector);
  const mode = file.lastMode;
  let status = beginOpen(file, name, length, INPUT, 0);
  const errno = status === SUCCESS ? removePath(file.path) : 0;
  if (errno !== 0) status = openFailure(file, errno);
  file.lastMode = mode;
  return status;
}
