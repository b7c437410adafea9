"""A quicker way to compile the functions that only other kernels call.

Numba optimises each function together with all that it calls, and turns it into machine code. In a deep chain
of calls that work is repeated at each level, though only the outermost function is ever run.
"""

import llvmlite.binding as llvm
from numba.core import codegen, compiler


class LinkOnlyCompiler(compiler.Compiler):
    """Leaves a function as LLVM code, for the entry that links it to optimise and turn into machine code."""

    def compile_extra(self, func: object) -> object:
        self.state.library = _LinkOnlyLibrary(
            self.state.targetctx.codegen(), getattr(func, "__qualname__", "")
        )
        return super().compile_extra(func)


class _LinkOnlyLibrary(codegen.JITCodeLibrary):
    _final_module: llvm.ModuleRef

    def _optimize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # Numba keeps this copy for the callers
        self._finalized = False
        # What is left to be loaded is only the variable in which Numba stores the function's environment.
        variables = (str(each) for each in self._final_module.global_variables if "NumbaEnv" in each.name)
        self._final_module = llvm.parse_assembly("\n".join(variables))
