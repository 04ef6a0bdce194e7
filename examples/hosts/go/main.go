// Calls examples/rates from Go: go run . rates.wasm
// The offsets are those that `cobwasm layout loan.cpy` prints.
package main

import (
	"context"
	"encoding/hex"
	"fmt"
	"log"
	"os"
	"strconv"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A packed decimal is its digits in hexadecimal, and then its sign: c for plus, d for minus, f for none.
func unpack(field []byte) int64 {
	text := hex.EncodeToString(field)
	value := must(strconv.ParseInt(text[:len(text)-1], 10, 64))
	if text[len(text)-1] == 'd' {
		return -value
	}
	return value
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: go run . rates.wasm")
	}
	ctx := context.Background()
	runtime := wazero.NewRuntime(ctx)
	defer runtime.Close(ctx)
	wasi_snapshot_preview1.MustInstantiate(ctx, runtime)
	config := wazero.NewModuleConfig().WithStdout(os.Stdout).WithStderr(os.Stderr).WithStartFunctions("_initialize")
	module := must(runtime.InstantiateWithConfig(ctx, must(os.ReadFile(os.Args[1])), config))
	memory := module.Memory()

	call := func(name string, arguments ...uint64) uint32 {
		results, err := module.ExportedFunction(name).Call(ctx, arguments...)
		if err != nil {
			outcome := uint32(must(module.ExportedFunction("cobwasm_outcome").Call(ctx))[0])
			address, _ := memory.ReadUint32Le(outcome + 8)
			length, _ := memory.ReadUint32Le(outcome + 12)
			message, _ := memory.Read(address, length)
			log.Fatalf("%s did not return: %s\n%v", name, message, err)
		}
		return uint32(results[0])
	}

	loan, offer := call("cobwasm_allocate", 10), call("cobwasm_allocate", 19)
	principal := must(hex.DecodeString(fmt.Sprintf("%011df", 25000_00)))
	memory.Write(loan, fmt.Appendf(principal, "%03d%s", 48, "B"))
	if code := call("RATES", uint64(loan), uint64(offer)); code != 0 {
		log.Fatalf("the loan was refused, with RETURN-CODE %d", code)
	}
	payment, _ := memory.Read(offer+12, 7)
	cents := unpack(payment)
	fmt.Printf("%d.%02d\n", cents/100, cents%100)
}
