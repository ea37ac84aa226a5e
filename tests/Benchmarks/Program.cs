using SdeCluster.Benchmarks;

var commands = new Dictionary<string, (string Description, Action<string[]> Run)>
{
    ["nodes"] = ("two one-thread nodes against one, on PostgreSQL", _ => NodeScaling.Run()),
};
if (args.Length == 0 || !commands.TryGetValue(args[0], out var command))
{
    Console.Error.WriteLine(string.Join('\n', commands.Select(entry => $"{entry.Key,-14}{entry.Value.Description}").Prepend("Run one of these, on an otherwise idle machine:")));
    return 2;
}

command.Run(args[1..]);
return 0;
