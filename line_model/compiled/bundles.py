"""Named tuples of arrays that kernels pass by reference.

Numba passes a tuple as all the words of all its members, and copies them wherever it is named. For a
workspace of fifty arrays, that would be much of the code to compile. Kernels can only read the fields.
"""

import hashlib
from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, typeof_impl, unbox

_Class = TypeVar("_Class", bound=type)


def bundle(named_tuple: _Class) -> _Class:
    """Have kernels take this class of named tuple by reference."""
    typeof_impl.register(named_tuple)(_type_of)
    return named_tuple


class _BundleType(types.Type):
    def __init__(self, members: types.BaseNamedTuple) -> None:
        self.members, named_tuple = members, members.instance_class
        digest = hashlib.sha256(f"{named_tuple.__module__}.{members}".encode()).hexdigest()[:12]
        super().__init__(f"{named_tuple.__name__}_{digest}")


def _type_of(value: Any, context: Any) -> _BundleType:
    return _BundleType(types.NamedTuple([typeof_impl(member, context) for member in value], type(value)))


@register_model(_BundleType)
class _BundleModel(models.PrimitiveModel):
    def __init__(self, manager: Any, bundled: _BundleType) -> None:
        super().__init__(manager, bundled, manager.lookup(bundled.members).get_value_type().as_pointer())


@unbox(_BundleType)
def _unbox(bundled: _BundleType, value: Any, call: Any) -> NativeValue:
    """The members are kept on the stack of the wrapper through which Python calls an entry."""
    members = call.unbox(bundled.members, value)
    # Left as it is, the wrapper cannot take in the kernel, whose reads would then meet these writes.
    call.builder.function.attributes.add("noinline")
    call.builder.function.attributes.add("optnone")
    return NativeValue(
        cgutils.alloca_once_value(call.builder, members.value), members.is_error, members.cleanup
    )


@infer_getattr
class _Fields(AttributeTemplate):
    key = _BundleType

    def generic_resolve(self, bundled: _BundleType, name: str) -> Any:
        return dict(zip(bundled.members.fields, bundled.members, strict=True)).get(name)


@lower_getattr_generic(_BundleType)
def _read_field(context: Any, builder: Any, bundled: _BundleType, address: Any, name: str) -> Any:
    index = bundled.members.fields.index(name)
    value = builder.load(cgutils.gep_inbounds(builder, address, 0, index))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))  # so that loops read it only once
    if context.enable_nrt:
        context.nrt.incref(builder, bundled.members[index], value)
    return value
