using System.Globalization;

namespace SdeCluster.Protocol.Routing;

/// <summary>
/// Names a sweep to the nodes and in the database. An id is free again once its sweep is deleted, but a key is never
/// used twice, so a late write for a deleted sweep cannot enter its successor.
/// </summary>
/// <param name="Id">As its user knows it.</param>
/// <param name="Generation">How many sweeps with this id were deleted before it.</param>
internal readonly record struct SweepKey(string Id, int Generation)
{
    // No id holds it.
    private const char Mark = '~';

    public static SweepKey Parse(string text)
    {
        var mark = text.IndexOf(Mark);
        return mark >= 0 && int.TryParse(text.AsSpan(mark + 1), CultureInfo.InvariantCulture, out var generation)
            ? new SweepKey(text[..mark], generation)
            : new SweepKey(text, 0);
    }

    public override string ToString() => Generation == 0 ? Id : $"{Id}{Mark}{Generation}";
}
