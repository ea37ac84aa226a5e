using SdeCluster.Benchmarks;

var commands = new Dictionary<string, (string Description, Action<string[]> Run)>
{
    ["nodes"] = ("two one-thread nodes against one, on PostgreSQL", _ => NodeScaling.Run()),
    ["calibration"] = ("simulation-based calibration at length; takes the number of series", rest => CalibrationReport.Run(rest is [var count] ? int.Parse(count, null) : 4000)),
};
if (args.Length == 0 || !commands.TryGetValue(args[0], out var command))
{
    Console.Error.WriteLine(string.Join('\n', commands.Select(entry => $"{entry.Key,-14}{entry.Value.Description}").Prepend("Run one of these, on an otherwise idle machine:")));
    return 2;
}

command.Run(args[1..]);
return 0;
