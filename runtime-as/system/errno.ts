/** The WASI error numbers that the runtime tells apart. */

export const EACCES = 2;
export const EAGAIN = 6;
export const EBUSY = 10;
export const EDQUOT = 19;
export const EEXIST = 20;
export const EFBIG = 22;
export const EINTR = 27;
export const EIO = 29;
export const EISDIR = 31;
export const ENOENT = 44;
export const ENOSPC = 51;
export const ENOTDIR = 54;
export const EPERM = 63;
export const EPIPE = 64;
export const EROFS = 69;
export const ESRCH = 71;
export const ENOTCAPABLE = 76;
