using SdeCluster.Inference;
using SdeCluster.Inference.Messages;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading;

/// <summary>How much is read. Each limit is checked before the memory that it guards is taken.</summary>
internal static class Limits
{
    public const int MostBytes = 256 << 20;
    public const int MostRows = 2 * SettingsRules.LongestSeries;
    public const int MostCells = 50_000_000;
    public const int MostVariables = 20_000;

    /// <summary>How deep groups, structs and cells may lie in each other.</summary>
    public const int DeepestNesting = 32;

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

    /// <summary>A channel with times has a label for each sample, and so costs as much as a table.</summary>
    public static void CheckChannel(long length, bool hasTimes, ReadOptions options)
    {
        var most = hasTimes ? MostRows : MostCells;
        var unshortened = hasTimes ? SettingsRules.LongestSeries + RoomForTitles : MostRows;
        if (length > (options.Shortens ? most : unshortened))
        {
            throw new InvalidInputException(
                length <= most
                    ? $"the recording has {length} samples, which is past the limit of {SettingsRules.LongestSeries}. Use {Setting.From}, {Setting.To} or {Setting.Decimate}."
                    : $"the recording has {length} samples, which is past the limit of {most} even with {Setting.From}, {Setting.To} or {Setting.Decimate}. Save a shorter stretch."
            );
        }
    }

    public static void CheckStructure(int variables, int depth)
    {
        if (variables > MostVariables || depth > DeepestNesting)
        {
            throw new InvalidInputException(
                $"the file is past the limit of {MostVariables} variables, nested {DeepestNesting} deep. Save only the variables you need."
            );
        }
    }

    public static void CheckTable(long rows, long cells, ReadOptions options)
    {
        if (rows > (options.Shortens ? MostRows : SettingsRules.LongestSeries + RoomForTitles))
        {
            throw new InvalidInputException(
                $"the file has too many rows: the limit is {SettingsRules.LongestSeries}, or {MostRows} with {Setting.From}, {Setting.To} or {Setting.Decimate}. Use those, or split the file."
            );
        }

        CheckCells(cells);
    }

    public static void CheckCells(long cells)
    {
        if (cells > MostCells)
        {
            throw new InvalidInputException(
                $"the file has more cells than the limit of {MostCells}. Save only the columns you need."
            );
        }
    }
}
