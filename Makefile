# Built as the packages are, so that the tests, the linters and packaging share one compilation.
export CGO_ENABLED := 0
export GOFLAGS := $(sort $(shell go env GOFLAGS) -trimpath)

BIN := bin/evacgis$(shell go env GOEXE)
# The Python that has QGIS's bindings, which need not be the first on the PATH.
QGIS_PYTHON ?= /usr/bin/python3

GOLANGCI_VERSION := v2.15.0
RUFF_VERSION := 0.17.5
MYPY_VERSION := 2.4.1
GOLANGCI := .tools/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
LINT_VENV := .tools/ruff-$(RUFF_VERSION)-mypy-$(MYPY_VERSION)

.PHONY: build sample test test-go test-plugin lint system-packages bench dist clean

build:
	go build -o $(BIN) ./cmd/evacgis

sample: build
	$(BIN) plan samples/town/scenario.toml --out out/town

# The set-up is mostly waiting for downloads, so its parts run side by side.
test:
	$(MAKE) --no-print-directory -j3 system-packages $(GOLANGCI) build
	$(MAKE) --no-print-directory lint test-go test-plugin

test-go: build
	$(BIN) doctor
	go test ./...

test-plugin:
	$(QGIS_PYTHON) -m pytest -q -rs qgis_plugin/tests

lint: $(GOLANGCI) $(LINT_VENV)/bin/mypy
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "Run gofmt -w on: $$unformatted"; exit 1; }
	go vet ./...
	$(GOLANGCI) run
	$(LINT_VENV)/bin/ruff check .
	$(LINT_VENV)/bin/ruff format --check .
	$(LINT_VENV)/bin/mypy

system-packages:
	@sh .ci/system-packages

$(GOLANGCI):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

$(LINT_VENV)/bin/mypy:
	python3 -m venv $(LINT_VENV)
	$(LINT_VENV)/bin/pip install --quiet --disable-pip-version-check ruff==$(RUFF_VERSION) mypy==$(MYPY_VERSION)

bench:
	go run ./bench $(BENCHFLAGS)

dist:
	go run ./packaging $(DISTFLAGS)

clean:
	rm -rf bin dist out .tools
