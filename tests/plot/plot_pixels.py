"""Reads values and dots back out of a PNG, knowing nothing of how it was laid out."""

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.spatial import cKDTree


def read_rgb(path):
    return np.asarray(Image.open(path).convert("RGB")).astype(int)


def boxes_of(mask, least):
    """The bounding slices of the mask's large parts, in reading order."""
    labels, _ = ndimage.label(mask)
    boxes = [box for box in ndimage.find_objects(labels) if mask[box].sum() >= least]
    return sorted(boxes, key=lambda box: (box[0].start // 10, box[1].start))


class Picture:
    """Panels and a color bar in the sequential color map.

    If lines cut the panels apart, `like` names the same picture without them.
    """

    def __init__(self, path, low=-1.0, high=1.0, like=None):
        rgb = read_rgb(path)
        boxes = boxes_of(np.ptp(read_rgb(like) if like else rgb, axis=2) > 30, 1000)
        # The outline hides the outermost pixel.
        *self.panels, bar = (
            rgb[rows.start - 1 : rows.stop + 1, columns.start - 1 : columns.stop + 1]
            for rows, columns in boxes
        )
        self.bar = bar[len(bar) // 2, 1:-1]
        self.low, self.high = low, high

    def values(self, panel, u, v):
        """What the color bar says of the pixels at these shares from a panel's top left."""
        rgb = self.panels[panel]
        pixels = rgb[(v * rgb.shape[0]).astype(int), (u * rgb.shape[1]).astype(int)]
        distance, index = cKDTree(self.bar).query(pixels)
        assert distance.max() < 8
        return self.low + (self.high - self.low) * (index + 1) / (len(self.bar) + 1)

    def dark_spots(self, panel):
        """The centers (u, v) of what is nearly black and doesn't touch the outline."""
        rgb = self.panels[panel]
        labels, _ = ndimage.label(rgb.max(axis=2) < 100, np.ones((3, 3)))
        inner = [
            index + 1
            for index, box in enumerate(ndimage.find_objects(labels))
            if 3 < box[0].stop - box[0].start < 20 and 3 < box[1].stop - box[1].start < 20
            if (labels[box] == index + 1).mean() > 0.6
        ]
        centers = np.reshape(ndimage.center_of_mass(labels > 0, labels, inner), (-1, 2))
        return ((centers + 0.5) / rgb.shape[:2])[:, ::-1]


def write_table(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=header, comments="")
    return path
