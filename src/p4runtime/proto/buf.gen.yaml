# `npm run protos` writes ../generated from the declarations in this folder.
version: v2
clean: true
inputs:
  - directory: src/p4runtime/proto
plugins:
  - local: protoc-gen-es
    out: src/p4runtime/generated
    opt: [target=ts, import_extension=js]
