"""Quicker ways to compile kernels.

Numba optimises each function together with all that it calls, and turns it into machine code. In a deep chain
of calls that work is repeated at each level, though only the outermost function is ever run.

LLVM also copies a loop for each case that it can tell apart. Kernels that spell out their own vectors gain
nothing by that, and compile much sooner if they are optimised for size.
"""

from types import FunctionType

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import codegen, compiler

_OPTIMISED_FOR_SIZE = "line_model.moma."


class _Library(codegen.JITCodeLibrary):
    def add_ir_module(self, module: ir.Module) -> None:
        for function in module.functions if self.name.startswith(_OPTIMISED_FOR_SIZE) else ():
            if not function.is_declaration and "optnone" not in function.attributes:
                function.attributes.add("optsize")
        super().add_ir_module(module)


class _LinkOnlyLibrary(_Library):
    _final_module: llvm.ModuleRef

    def _optimize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # Numba keeps this copy for the callers
        self._finalized = False
        # What is left to be loaded is only the variable in which Numba stores the function's environment.
        variables = (str(each) for each in self._final_module.global_variables if "NumbaEnv" in each.name)
        self._final_module = llvm.parse_assembly("\n".join(variables))


class EntryCompiler(compiler.Compiler):
    """Compiles a function, with all that it calls, to machine code that can be cached."""

    library_class = _Library

    def compile_extra(self, func: FunctionType) -> object:
        name = f"{func.__module__}.{func.__qualname__}"
        self.state.library = self.library_class(self.state.targetctx.codegen(), name)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class LinkOnlyCompiler(EntryCompiler):
    """Leaves a function as LLVM code, for the entry that links it to optimise and turn into machine code."""

    library_class = _LinkOnlyLibrary
