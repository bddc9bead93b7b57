"""Small outputs in the layouts of three codes. A field is a function of a cell's faces."""

from dataclasses import dataclass

import h5py
import numpy as np

ROOT_CELLS = 16
BLOCK_CELLS = 8


@dataclass
class Block:
    level: int
    place: tuple[int, int]  # in blocks of its level
    dimensions: int

    def faces(self, ghosts=0):
        steps = np.arange(-ghosts, BLOCK_CELLS + ghosts + 1)
        along = [(BLOCK_CELLS * i + steps) / (ROOT_CELLS << self.level) for i in self.place]
        return [*along[: self.dimensions], *[np.array([0.0, 1.0])] * (3 - self.dimensions)]

    def values(self, field, ghosts=0):
        """[z, y, x]"""
        x, y, _ = self.faces(ghosts)
        values = field(x[None, :-1], x[None, 1:], (y[:-1, None] + y[1:, None]) / 2)
        return np.broadcast_to(values, (1, len(y) - 1, len(x) - 1))


def blocks_of(dimensions, refined=((1, 0), (1, 1))):
    """The unit interval or square in root blocks, and the children of the `refined` ones."""
    rows = range(2 if dimensions > 1 else 1)
    roots = [Block(0, (i, j), dimensions) for j in rows for i in range(2)]
    children = [
        Block(1, (2 * root.place[0] + i, 2 * root.place[1] + j), dimensions)
        for root in roots
        if root.place in refined
        for j in rows
        for i in range(2)
    ]
    return roots, [root for root in roots if root.place not in refined] + children


def sizes(cells, dimensions):
    return np.array([cells] * dimensions + [1] * (3 - dimensions), dtype=np.int32)


def write_athdf(path, time, fields, blocks, ghosts=0, real=">f8", coordinates="cartesian"):
    dimensions = blocks[0].dimensions
    with h5py.File(path, "w") as file:
        file.attrs.update(
            NumCycles=np.int32(7),
            Time=np.array(time, real),
            Coordinates=np.bytes_(coordinates),
            RootGridSize=sizes(ROOT_CELLS, dimensions),
            NumMeshBlocks=np.int32(len(blocks)),
            MeshBlockSize=sizes(BLOCK_CELLS + 2 * ghosts, dimensions),
            MaxLevel=np.int32(max(block.level for block in blocks)),
            NumVariables=np.array([1, len(fields) - 1], ">i4"),
            DatasetNames=np.array(["prim", "rad"], "S21"),
            VariableNames=np.array(list(fields), "S21"),
        )
        file["Levels"] = np.array([block.level for block in blocks], ">i4")
        file["LogicalLocations"] = np.array([[*block.place, 0] for block in blocks], ">i8")
        for axis in range(3):
            file.attrs[f"RootGridX{axis + 1}"] = np.array([0, 1, 1], real)
            faces = np.array([block.faces(ghosts)[axis] for block in blocks])
            file[f"x{axis + 1}f"] = faces.astype(real)
            file[f"x{axis + 1}v"] = ((faces[:, 1:] + faces[:, :-1]) / 2).astype(real)
        data = np.array([[b.values(f, ghosts) for b in blocks] for f in fields.values()], real)
        file["prim"], file["rad"] = data[:1], data[1:]


def write_phdf(path, time, fields, blocks, ghosts=0, real="<f8", coordinates="UniformCartesian"):
    """The first field is a scalar, and the others are the components of one variable."""
    dimensions = blocks[0].dimensions
    first = next(iter(fields))
    text = h5py.string_dtype()
    with h5py.File(path, "w") as file:
        file.create_group("Params")
        file.create_group("Info").attrs.update(
            OutputFormatVersion=np.int32(4),
            NCycle=np.int32(7),
            Time=time,
            dt=0.01,
            NumDims=np.int32(dimensions),
            NumMeshBlocks=np.int32(len(blocks)),
            MaxLevel=np.int32(max(block.level for block in blocks)),
            IncludesGhost=np.int32(ghosts > 0),
            NGhost=np.int32(ghosts or 2),
            Coordinates=coordinates,
            MeshBlockSize=sizes(BLOCK_CELLS + 2 * ghosts, dimensions),
            RootGridDomain=np.array([0.0, 1.0, 1.0] * 3),
            RootGridSize=sizes(ROOT_CELLS, dimensions),
            BoundaryConditions=np.array(["periodic"] * 6, text),
            NumComponents=np.array([1, len(fields) - 1], np.uint64),
            ComponentNames=np.array(list(fields), text),
            OutputDatasetNames=np.array([first, "rad"], text),
        )
        file["Levels"] = np.array([block.level for block in blocks], np.int64)
        file["LogicalLocations"] = np.array([[*block.place, 0] for block in blocks], np.int64)
        for axis, name in enumerate("xyz"):
            faces = np.array([block.faces(ghosts)[axis] for block in blocks])
            file[f"Locations/{name}"] = faces
            file[f"VolumeLocations/{name}"] = (faces[:, 1:] + faces[:, :-1]) / 2
        data = np.array([[b.values(f, ghosts) for f in fields.values()] for b in blocks], real)
        file[first], file["rad"] = data[:, 0], data[:, 1:]
        for name in (first, "rad"):
            file[name].attrs["TopologicalLocation"] = "Cell"


def box(low, high):
    corners = (",".join(map(str, corner)) for corner in (low, high, [0] * len(low)))
    return "(({}) ({}) ({}))".format(*corners)


def write_level(folder, fields, blocks):
    folder.mkdir(parents=True, exist_ok=True)
    corners = [BLOCK_CELLS * np.array(block.place[: block.dimensions]) for block in blocks]
    boxes = [box(low, low + BLOCK_CELLS - 1) for low in corners]
    data = np.array([[block.values(f) for f in fields.values()] for block in blocks], "<f8")
    lines = ["1", "1", len(fields), "0", f"({len(blocks)} 0", *boxes, ")", len(blocks)]
    doubles = "((8, (64 11 52 0 1 12 0 1023)),(8, (8 7 6 5 4 3 2 1)))"
    with (folder / "Cell_D_00000").open("wb") as file:
        for each, values in zip(boxes, data, strict=True):
            lines.append(f"FabOnDisk: Cell_D_00000 {file.tell()}")
            file.write(f"FAB {doubles}{each} {len(fields)}\n".encode() + values.tobytes())
    for extremes in (data.min(axis=(2, 3, 4)), data.max(axis=(2, 3, 4))):
        lines += ["", f"{len(blocks)},{len(fields)}"]
        lines += ["".join(f"{value:.17e}," for value in row) for row in extremes]
    (folder / "Cell_H").write_text("".join(f"{line}\n" for line in lines))


def write_plotfile(path, time, fields, roots, leaves, coordinates=0):
    """Level 0 is whole. Its covered cells hold a value that no reader may return."""
    dimensions = roots[0].dimensions
    levels = [roots, [block for block in leaves if block.level == 1]]
    cells = [ROOT_CELLS, 2 * ROOT_CELLS]
    lines = ["HyperCLaw-V1.1", len(fields), *fields, dimensions, repr(time), 1]
    lines += ["0 " * dimensions, "1 " * dimensions, "2 "]
    lines += ["".join(box([0] * dimensions, [n - 1] * dimensions) + " " for n in cells), "7 14 "]
    lines += [f"{1 / n} " * dimensions for n in cells] + [coordinates, 0]

    def poisoned(field):
        def values(left, right, y):
            place = (int(2 * left.min()), int(2 * y.min()) if dimensions > 1 else 0)
            return field(left, right, y) if Block(0, place, dimensions) in leaves else -99.0

        return values

    for level, blocks in enumerate(levels):
        lines += [f"{level} {len(blocks)} {time!r}", 7 << level]
        lines += [f"{f[0]} {f[-1]}" for block in blocks for f in block.faces()[:dimensions]]
        lines.append(f"Level_{level}/Cell")
        own = fields if level else {name: poisoned(field) for name, field in fields.items()}
        write_level(path / f"Level_{level}", own, blocks)
    (path / "Header").write_text("".join(f"{line}\n" for line in lines))
