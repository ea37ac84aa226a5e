using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading;

/// <summary>How much is read. Each limit is checked before the memory that it guards is taken.</summary>
internal static class Limits
{
    public const int MostBytes = 256 << 20;
    public const int MostRows = 2 * SettingsRules.LongestSeries;
    public const int MostCells = 50_000_000;
    private const int RoomForTitles = 10_000;

    public static void CheckBytes(long count, string what = "the file")
    {
        if (count > MostBytes)
        {
            throw new InvalidInputException(
                $"{what} is larger than the limit of {MostBytes >> 20} MB. Split it, or save only the columns you need."
            );
        }
    }

    public static void CheckTable(long rows, long cells, ReadOptions options)
    {
        if (rows > (options.Shortens ? MostRows : SettingsRules.LongestSeries + RoomForTitles))
        {
            throw new InvalidInputException(
                $"the file has too many rows: the limit is {SettingsRules.LongestSeries}, or {MostRows} with --from, --to or --decimate. Use those, or split the file."
            );
        }

        if (cells > MostCells)
        {
            throw new InvalidInputException(
                $"the file has more cells than the limit of {MostCells}. Save only the columns you need."
            );
        }
    }
}
