<?php
// `php references.php LANGUAGE FOLDER SECONDS REFERENCE...` renders the page in a folder with a reference engine for
// about that long, and prints the output and the median time as JSON. As in a PHP server, each page gets a new engine
// object, while classes and compiled templates stay in the opcode cache.

declare(strict_types=1);

namespace Symfony\Component\Cache\Adapter {
    /** Ebi asks for this cache that keeps nothing, and only while it compiles. */
    class NullAdapter implements \Psr\Cache\CacheItemPoolInterface
    {
        private mixed $value = null;

        public function getItem(): self
        {
            return new self();
        }

        public function get(): mixed
        {
            return $this->value;
        }

        public function set(mixed $value): void
        {
            $this->value = $value;
        }

        public function save(): void
        {
        }
    }
}

namespace Psr\Cache {
    interface CacheItemPoolInterface
    {
    }
}

namespace {
    function load_classes(string $prefix, string $folder): void
    {
        spl_autoload_register(function (string $class) use ($prefix, $folder): void {
            if (str_starts_with($class, $prefix)) {
                require $folder . '/' . strtr(substr($class, strlen($prefix)), '\\', '/') . '.php';
            }
        });
    }

    function brindille(string $folder, array $data, string $kd2): callable
    {
        load_classes('KD2\\', "$kd2/src/lib/KD2");
        return function () use ($folder, $data): void {
            $engine = new KD2\Brindille();
            $engine->registerDefaults();
            $engine->assignArray($data);
            $source = "$folder/index.html";
            $read = fn () => file_get_contents($source);
            $engine->displayUsingCache($read, "$folder/compiled/index.php", filemtime($source));
        };
    }

    function ebi(string $folder, array $data, string $ebi, string $expressions): callable
    {
        load_classes('Ebi\\', "$ebi/src");
        load_classes('Symfony\\Component\\ExpressionLanguage\\', $expressions);
        return function () use ($folder, $data): void {
            $engine = new Ebi\Ebi(new Ebi\FilesystemLoader($folder), "$folder/compiled");
            $engine->write('index', $data);
        };
    }

    function layout(string $folder, array $data, string $processor): callable
    {
        set_include_path($processor);
        require_once "$processor/Indentation.class.php";
        require_once "$processor/LayoutProcessor.class.php";
        $engine = new class () extends LayoutProcessor {
            public static string $folder;

            public static function load($name): array
            {
                return ['content' => file_get_contents(self::$folder . "/$name.layout")];
            }
        };
        $engine::$folder = $folder;
        $GLOBALS['shop'] = $data;
        $script = "!scope global: \$shop\n";
        foreach (array_keys($data) as $name) {
            $script .= "\$$name = \$shop['$name']\n";
        }
        $script .= $engine::get('Index');
        return function () use ($engine, $script): void {
            echo $engine::run_script($script);
        };
    }

    error_reporting(E_ALL & ~E_DEPRECATED);
    [, $language, $folder, $seconds] = $argv;
    $data = json_decode(file_get_contents("$folder/context.json"), true);
    $render = $language($folder, $data, ...array_slice($argv, 4));
    $times = [];
    while (count($times) < 3 || array_sum($times) < $seconds) {
        clearstatcache();
        $start = hrtime(true);
        ob_start();
        $render();
        $output = ob_get_clean();
        $times[] = (hrtime(true) - $start) / 1e9;
    }
    sort($times);
    echo json_encode(['output' => $output, 'seconds' => $times[intdiv(count($times), 2)]]);
}
