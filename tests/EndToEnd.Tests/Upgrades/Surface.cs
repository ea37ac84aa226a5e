using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SdeCluster.EndToEnd.Tests.Upgrades;

/// <summary>Lists what a user's scripts can depend on, one fact a line.</summary>
internal static partial class Surface
{
    /// <summary>Each command, and each of its options with whether it takes a value.</summary>
    public static IEnumerable<string> OfCommandLine()
    {
        var help = Child.RunSde("--help");
        var commands = Section(help, "Commands:").Select(line => line.Split(' ')[0]).ToList();
        var perCommand = commands
            .AsParallel()
            .SelectMany(command => Options($"sde {command}", Child.RunSde(command, "--help")));
        return [.. Options("sde", help), .. perCommand];
    }

    /// <summary>Each route, its parameters, and the fields of its bodies with their types and choices.</summary>
    public static IEnumerable<string> OfApi(JsonNode openApi)
    {
        List<string> lines = [];
        foreach (var (path, methods) in openApi["paths"].AsObject())
        {
            foreach (var (method, operation) in methods.AsObject())
            {
                var route = $"{method.ToUpperInvariant()} {path}";
                lines.Add(route);
                foreach (var parameter in operation["parameters"]?.AsArray() ?? [])
                {
                    lines.AddRange(OfSchema($"{route} {parameter["in"]} {parameter["name"]}", parameter["schema"]));
                }

                lines.AddRange(OfBody($"{route} request", operation["requestBody"]));
                lines.AddRange(OfBody($"{route} answer", operation["responses"]["200"]));
            }
        }

        return lines;
    }

    /// <summary>The files under a folder, with each JSON field and its type, and each CSV column.</summary>
    public static IEnumerable<string> OfFolder(string folder)
    {
        List<string> lines = [];
        foreach (var path in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            var name = Path.GetRelativePath(folder, path).Replace('\\', '/');
            lines.Add(name);
            if (name.EndsWith(".json", StringComparison.Ordinal))
            {
                lines.AddRange(OfValue($"{name} $", JsonNode.Parse(File.ReadAllText(path))));
            }
            else if (name.EndsWith(".csv", StringComparison.Ordinal))
            {
                // How many numbered columns the draws have depends on the segments that the chains visited.
                var header = File.ReadLines(path).First(line => !line.StartsWith('#'));
                lines.AddRange(header.Split(',').Select(column => $"{name} {Index().Replace(column, ".N")}"));
            }
        }

        return lines;
    }

    private static IEnumerable<string> Section(string help, string heading) =>
        help.Split('\n')
            .SkipWhile(line => line != heading)
            .Skip(1)
            .TakeWhile(line => line != "")
            .Select(line => line.Trim());

    private static IEnumerable<string> Options(string command, string help)
    {
        yield return command;
        foreach (var line in Section(help, "Options:").Where(line => line.StartsWith('-')))
        {
            var usage = line.Split("  ")[0];
            var value = usage.Contains('<') ? " VALUE" : "";
            foreach (var name in usage.Split(" <")[0].Split(", "))
            {
                yield return $"{command} {name}{value}";
            }
        }
    }

    private static IEnumerable<string> OfValue(string path, JsonNode value)
    {
        yield return path;
        if (value is null)
        {
            yield break;
        }

        var kind = value.GetValueKind();
        yield return $"{path}: {(kind is JsonValueKind.True or JsonValueKind.False ? "Boolean" : kind)}";
        var inner = value switch
        {
            JsonObject fields => fields.SelectMany(field => OfValue($"{path}.{field.Key}", field.Value)),
            JsonArray items => items.SelectMany(item => OfValue($"{path}[]", item)),
            _ => [],
        };
        foreach (var line in inner)
        {
            yield return line;
        }
    }

    private static List<string> OfBody(string path, JsonNode body) =>
        OfSchema($"{path} $", body?["content"]?["application/json"]?["schema"]);

    // References are followed, since the names of the types are no part of what is sent.
    private static List<string> OfSchema(string path, JsonNode schema)
    {
        if (schema is not JsonObject)
        {
            return [];
        }

        if (schema["$ref"] is { } reference)
        {
            return OfSchema(path, Resolve(schema.Root, (string)reference));
        }

        List<string> lines = [];
        lines.AddRange(Each(schema["type"]).Where(type => (string)type != "null").Select(type => $"{path}: {type}"));
        lines.AddRange(Each(schema["enum"]).Select(choice => $"{path} = {choice}"));
        lines.AddRange(Each(schema["oneOf"]).SelectMany(choice => OfSchema(path, choice)));
        lines.AddRange(OfSchema($"{path}[]", schema["items"]));
        lines.AddRange(OfSchema($"{path}.*", schema["additionalProperties"]));
        foreach (var (name, property) in schema["properties"]?.AsObject() ?? [])
        {
            lines.AddRange(OfSchema($"{path}.{name}", property));
        }

        return lines;
    }

    private static JsonNode Resolve(JsonNode root, string reference) =>
        reference.Split('/').Skip(1).Aggregate(root, (node, name) => node[name]);

    private static IEnumerable<JsonNode> Each(JsonNode oneOrMany)
    {
        IEnumerable<JsonNode> nodes = oneOrMany is JsonArray many ? many : new[] { oneOrMany };
        return nodes.Where(node => node is not null);
    }

    [GeneratedRegex(@"\.\d+")]
    private static partial Regex Index();
}
