"""Numba's compiler, less the work that these kernels do not need."""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from numba.core import ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import AnalysisPass, register_pass
from numba.core.typed_passes import NopythonRewrites, NopythonTypeInference

# Expressions whose arrays belong to their operands. Any other may make a new one.
_VIEWS = ("getattr", "getitem", "static_getitem", "build_tuple", "phi", "cast")
_ITERATIONS = ("getiter", "iternext", "pair_first", "exhaust_iter")


@register_pass(mutates_CFG=False, analysis_only=True)
class _Borrow(AnalysisPass):
    """A function that neither makes nor returns an array need not count references to any.

    Each count is an atomic operation, and a tuple of arrays takes one for each.
    """

    _name = "splinefit_borrow"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        owned = [state.return_type, *(state.typemap[name] for name in _made(state.func_ir))]
        models = state.targetctx.data_model_manager
        if not any(models[kind].contains_nrt_meminfo() for kind in owned):
            state.targetctx = state.targetctx.subtarget(enable_nrt=False)
        return False


def _made(function: Any) -> Iterator[str]:
    """The variables whose values may need memory of their own."""
    for block in function.blocks.values():
        for line in block.find_insts((ir.SetItem, ir.StaticSetItem)):
            yield line.value.name  # An array is copied before it is assigned to a slice.
        for line in block.find_insts(ir.Assign):
            if isinstance(line.value, ir.Expr) and line.value.op not in _VIEWS + _ITERATIONS:
                yield line.target.name


class _LinkedOnly(JITCodeLibrary):
    """The code of an inner kernel, which is never run but as a part of its callers.

    Numba would optimise it and make machine code, then again in its caller, and in that one's.
    """

    codegen: Any = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        if state.flags.no_cpython_wrapper:
            state.library = _LinkedOnly(state.targetctx.codegen(), state.func_id.func_qualname)
        pipeline = DefaultPassBuilder.define_nopython_pipeline(state)
        # That pass fuses whole-array expressions, which kernels do not use.
        pipeline.passes = [step for step in pipeline.passes if step[0] is not NopythonRewrites]
        pipeline.add_pass_after(_Borrow, NopythonTypeInference)
        pipeline.finalize()
        return [pipeline]
